#include "vm/xmi/vocabulary.h"

#include "vm/support/text.h"

#include <unordered_map>

namespace fumlvm::xmi {
namespace {

using Kind = Feature::Kind;
using M = Metaclass;

/// Properties that are read alike, separated by blanks. "old>new" renames one.
struct FeatureGroup {
    Kind kind;
    Metaclass implied;
    std::string_view names;
};

constexpr FeatureGroup featureGroups[] = {
    {Kind::Ignored, M::Element,
     "eAnnotations packageMerge profileApplication appliedProfile "
     "metamodelReference metaclassReference appliedStereotypeInstance appliedStereotype taggedValue "
     "ownedDiagram clientDependency supplierDependency inGroup inPartition inStructuredNode inActivity "
     "activity "
     "owner namespace qualifiedName owningAssociation featuringClassifier class datatype enumeration "
     "nameExpression icon stereotype syncElement metaclass nodeOrder container submachineState"},
    {Kind::Boolean, M::Element,
     "isAbstract isActive isAssured isCombineDuplicate isControl isControlType isDerived isDerivedUnion "
     "isDestroyDuplicates isDestroyLinks isDestroyOwnedObjects isDeterminate isDirect isException isID "
     "isLeaf "
     "isLocallyReentrant isMulticast isMultireceive isOrdered isQuery isReadOnly isReentrant isRelative "
     "isRemoveDuplicates isReplaceAll isSingleExecution isStatic isStream isSynchronous isTestedFirst "
     "isUnique isUnmarshall mustIsolate"},
    {Kind::Reference, M::Element,
     "annotatedElement association behavior bodyOutput bodyPart classifier classifierBehavior "
     "constrainedElement containedEdge>edge contract decider decisionInput decisionInputFlow definingFeature "
     "end event exceptionInput exceptionType general handlerBody incoming inInterruptibleRegion inputElement "
     "instance interruptingEdge interrupts memberEnd method navigableOwnedEnd newClassifier "
     "oldClassifier onPort operation outgoing outputElement parameter port predecessorClause protectedNode "
     "raisedException redefinedBehavior redefinedClassifier redefinedOperation redefinedProperty reducer "
     "regionAsInput regionAsOutput replyToCall represents selection setupPart signal source "
     "structuralFeature "
     "subsettedProperty successorClause test transformation type unmarshallType min max "
     "supplier client"},
    {Kind::Reference, M::Element,
     "extendedRegion extendedStateMachine redefinedState redefinedTransition redefinedVertex submachine"},
    {Kind::Reference, M::Element, "partWithPort redefinedConnector redefinedPort role"},
    {Kind::Reference, M::Element, "importedElement importedPackage formal actual constrainingClassifier"},
    {Kind::Owned, M::ElementImport, "elementImport"},
    {Kind::Owned, M::PackageImport, "packageImport"},
    {Kind::Boolean, M::Element, "isBehavior isConjugated"},
    {Kind::Owned, M::Connector, "ownedConnector"},
    {Kind::Reference, M::InputPin, "target insertAt destroyAt"},
    {Kind::Reference, M::Variable, "variable"},
    {Kind::Reference, M::OpaqueExpression, "specification"},
    {Kind::Reference, M::OutputPin, "loopVariable"},
    {Kind::Reference, M::Constraint, "precondition postcondition bodyCondition stateInvariant"},
    {Kind::Owned, M::InputPin,
     "argument collection exception first second inputValue input loopVariableInput object removeAt "
     "replyValue request structuredNodeInput"},
    {Kind::Owned, M::OutputPin, "result outputValue output returnInformation structuredNodeOutput"},
    {Kind::Owned, M::Unknown,
     "packagedElement ownedMember ownedElement ownedType nestedClassifier ownedBehavior node ownedNode>node "
     "containedNode>node executableNode group ownedGroup>group fromAction doActivity"},
    {Kind::Owned, M::ControlFlow, "edge"},
    {Kind::Owned, M::Package, "nestedPackage>packagedElement"},
    {Kind::Owned, M::StructuredActivityNode, "structuredNode"},
    {Kind::Owned, M::ActivityPartition, "partition subpartition"},
    {Kind::Owned, M::Property, "ownedAttribute ownedEnd qualifier"},
    {Kind::Owned, M::Port, "ownedPort>ownedAttribute"},
    {Kind::Owned, M::Operation, "ownedOperation"},
    {Kind::Owned, M::Reception, "ownedReception"},
    {Kind::Owned, M::Parameter, "ownedParameter returnResult>ownedParameter"},
    {Kind::Owned, M::EnumerationLiteral, "ownedLiteral"},
    {Kind::Owned, M::Generalization, "generalization"},
    {Kind::Owned, M::InterfaceRealization, "interfaceRealization implementation>interfaceRealization"},
    {Kind::Owned, M::Slot, "slot"},
    {Kind::Owned, M::Comment, "ownedComment"},
    {Kind::Owned, M::Constraint, "ownedRule localPrecondition localPostcondition"},
    {Kind::Owned, M::Clause, "clause"},
    {Kind::Owned, M::ExceptionHandler, "handler"},
    {Kind::Owned, M::Trigger, "trigger deferrableTrigger"},
    {Kind::Owned, M::Region, "region"},
    {Kind::Owned, M::State, "subvertex"},
    {Kind::Owned, M::Pseudostate, "connectionPoint"},
    {Kind::Owned, M::ConnectionPointReference, "connection"},
    {Kind::Owned, M::Transition, "transition"},
    {Kind::Owned, M::LinkEndData, "endData"},
    {Kind::Owned, M::TimeExpression, "when"},
    {Kind::Text, M::LiteralInteger, "lowerValue lower>lowerValue"},
    {Kind::Text, M::LiteralUnlimitedNatural, "upperValue upper>upperValue upperBound weight"},
    {Kind::Text, M::OpaqueExpression, "guard defaultValue joinSpec changeExpression expr"},
};

const std::unordered_map<std::string_view, Feature>& featuresByName() {
    static const auto features = [] {
        std::unordered_map<std::string_view, Feature> map(512);
        for (const FeatureGroup& group : featureGroups)
            for (const std::string_view entry : split(group.names, " ")) {
                const std::size_t arrow = entry.find('>');
                map.emplace(entry.substr(0, arrow),
                            Feature{entry.substr(arrow + 1), group.kind, group.implied});
            }
        return map;
    }();
    return features;
}

Feature valueFeature(Metaclass owner) {
    if (specializes(owner, M::LinkEndData) || owner == M::QualifierValue)
        return {"value", Kind::Reference};
    if (owner == M::LiteralBoolean)
        return {"value", Kind::Boolean};
    if (owner == M::ValueSpecificationAction || owner == M::ValuePin || owner == M::Slot)
        return {"value", Kind::Text, M::OpaqueExpression};
    return specializes(owner, M::Action) ? Feature{"value", Kind::Owned, M::InputPin} : Feature{"value"};
}

Metaclass endDataOf(Metaclass action) {
    if (action == M::CreateLinkAction || action == M::CreateLinkObjectAction)
        return M::LinkEndCreationData;
    return action == M::DestroyLinkAction ? M::LinkEndDestructionData : M::LinkEndData;
}

} // namespace

Feature featureOf(Metaclass owner, std::string_view written) {
    if (written == "value")
        return valueFeature(owner);
    if (written == "qualifier" && specializes(owner, M::LinkEndData))
        return {"qualifier", Kind::Owned, M::QualifierValue};
    if (written == "qualifier" && (owner == M::QualifierValue || specializes(owner, M::Action)))
        return {"qualifier", Kind::Reference};
    if (written == "body")
        return {"body", owner == M::Clause ? Kind::Reference : Kind::Text};
    if (owner == M::Connector && written == "end")
        return {"end", Kind::Owned, M::ConnectorEnd};
    if (owner == M::Parameter && written == "kind")
        return {"direction"};
    if (owner == M::Transition && written == "guard")
        return {"guard", Kind::Reference, M::Constraint};
    if (owner == M::Transition && written == "effect")
        return {"effect", Kind::Owned, M::OpaqueBehavior};
    if (specializes(owner, M::Vertex) && (written == "entry" || written == "exit"))
        return owner == M::ConnectionPointReference ? Feature{written, Kind::Reference}
                                                    : Feature{written, Kind::Owned, M::OpaqueBehavior};
    const auto found = featuresByName().find(written);
    if (found == featuresByName().end())
        return {written};

    Feature feature = found->second;
    const bool isGroup = owner == M::ActivityPartition || owner == M::InterruptibleActivityRegion;
    if (isGroup && (feature.name == "node" || feature.name == "edge"))
        feature.kind = Kind::Reference;
    else if (feature.implied == M::LinkEndData)
        feature.implied = endDataOf(owner);
    else if (owner == M::ReplyAction && written == "returnInformation")
        feature.implied = M::InputPin;
    else if (owner == M::OpaqueAction && (written == "input" || written == "output"))
        feature.name = written == "input" ? "inputValue" : "outputValue";
    else if (written == "variable" && !specializes(owner, M::Action))
        feature.kind = Kind::Owned;
    return feature;
}

Metaclass metaclassOf(std::string_view written) {
    const Metaclass metaclass = metaclassNamed(written);
    // The abstract Action is what several tools write for a box that is only sketched.
    if (metaclass == M::Action)
        return M::OpaqueAction;
    if (metaclass == M::Element || metaclass == M::Unresolved || metaclass == M::StereotypeApplication ||
        metaclass == M::Statement || metaclass == M::Place)
        return M::Unknown;
    if (metaclass != M::Unknown)
        return metaclass;
    static const std::unordered_map<std::string_view, Metaclass> others = {
        {"ActivityAction", M::OpaqueAction},
        {"ActivityParameter", M::ActivityParameterNode},
        {"StartOwnedBehaviorAction", M::StartClassifierBehaviorAction},
        {"FinalNode", M::ActivityFinalNode},
        {"LiteralDouble", M::LiteralReal},
        {"ProtocolStateMachine", M::StateMachine},
        {"ProtocolTransition", M::Transition},
        {"ExtensionEnd", M::Property},
        {"CommunicationPath", M::Association},
        {"Device", M::Node},
        {"ExecutionEnvironment", M::Node},
        {"InteractionConstraint", M::Constraint},
        {"IntervalConstraint", M::Constraint},
        {"StringExpression", M::Expression},
        {"ReceiveSignalEvent", M::SignalEvent},
        {"ReceiveOperationEvent", M::CallEvent},
    };
    const auto found = others.find(written);
    return found == others.end() ? M::Unknown : found->second;
}

std::string_view roleOf(Metaclass owner, std::string_view feature, Metaclass child) {
    if (feature != "ownedMember" && feature != "ownedElement" && feature != "ownedType")
        return feature;
    if (specializes(owner, M::Package))
        return "packagedElement";
    constexpr std::pair<Metaclass, std::string_view> roles[] = {
        {M::ActivityNode, "node"},        {M::ActivityEdge, "edge"},
        {M::Parameter, "ownedParameter"}, {M::Property, "ownedAttribute"},
        {M::Operation, "ownedOperation"}, {M::Reception, "ownedReception"},
        {M::Behavior, "ownedBehavior"},   {M::Classifier, "nestedClassifier"},
        {M::Variable, "variable"},        {M::EnumerationLiteral, "ownedLiteral"},
        {M::Constraint, "ownedRule"}};
    for (const auto& [metaclass, role] : roles)
        if (specializes(child, metaclass))
            return role;
    return feature;
}

Metaclass controlNodeOf(std::string_view marker) {
    constexpr std::pair<std::string_view, Metaclass> nodes[] = {{"initialNode", M::InitialNode},
                                                                {"activityFinalNode", M::ActivityFinalNode},
                                                                {"flowFinalNode", M::FlowFinalNode},
                                                                {"decisionNode", M::DecisionNode},
                                                                {"mergeNode", M::MergeNode},
                                                                {"forkNode", M::ForkNode},
                                                                {"joinNode", M::JoinNode}};
    for (const auto& [name, node] : nodes)
        if (name == marker)
            return node;
    return M::Pseudostate;
}

} // namespace fumlvm::xmi
