#pragma once

#include "vm/compile/activity/branches.h"
#include "vm/compile/activity/outline.h"
#include "vm/compile/compiler.h"
#include "vm/compile/conditions.h"

namespace fumlvm {

/// Compiles one activity in four passes, each in a file of its own: it lays out the nodes, connects
/// them, works out what starts when, and then says what each node computes.
///
/// UML beyond fUML is reduced here to what the engine already knows: a guard on any edge becomes a
/// decision node, a value pin becomes a step, a sequence node gains control flows.
class ActivityCompiler {
public:
    /// `context` is the class of `self`, or null if the activity is its own.
    ActivityCompiler(Compiler& compiler, const Element& activity, const Element* context)
        : compiler_(compiler), element_(activity), context_(context) {}

    std::unique_ptr<Activity> compile();

private:
    // nodes.cpp
    void addParameters();
    Index addCell() { return activity_->cellCount++; }
    Index addNode(NodeKind kind, const Element* element, Index owner);
    Index addPin(NodeKind kind, const Element& pin, Index owner);
    void addContents(const Element& container, Index owner);
    void addAnyNode(const Element& element, Index owner);
    void addAction(const Element& element, Index owner);
    void addInside(Index index);
    void addIterationPins(Index index);
    Index nodeOf(const Element& element, const Element& user) const;
    Indices nodesOf(const Element& user, PropertyName key) const;
    /// Throws unless they are all pins of that kind.
    Indices pinsOf(const Element& user, PropertyName key, NodeKind kind) const;
    /// The nodes of one part of a loop or conditional node. Throws unless they lie directly in it.
    Indices partOf(const Element& user, PropertyName key, Index group) const;

    // edges.cpp
    void collectFlows(const Element& container);
    void addFlow(const Element& edge);
    Index sourceOf(const Element& edge);
    Index targetOf(const Element& edge);
    void addRegions();
    Index addNodeOn(const DrawnEdge& flow, NodeKind kind);
    Index guardOn(const DrawnEdge& flow);
    void connect(const DrawnEdge& flow);
    Index addEdge(const Element* element, Index source, Index target);
    Index addQueue(Index source) { return addEdge(nullptr, source, noIndex); }
    Index observed(Index pin);

    // unfinished.cpp
    bool readsSketch() const { return compiler_.options().isSketch; }
    /// The node faults when it fires; or in a sketch, says that `consequence` follows. noIndex is the
    /// activity.
    void addFlaw(Index index, const Element& element, const Error& error, std::string_view consequence);
    void addLiberty(Index index, const Element& element, std::string message);
    void addRemarks(Index index);
    void supplyPins();
    void mendFlows();
    /// Runs `add`. In a sketch, what is unfinished there is left out, with a note; gives false then.
    bool attempt(std::string_view consequence, const std::function<void()>& add);
    void addPlaceholder(Index pin, const Element* type);
    void addStandIn();

    // groups.cpp
    StartList startList(const Indices& members, bool holdsExpansionNodes) const;
    Indices childrenOf(const Element& container, bool withActions) const;
    bool waitsForEntry(Index index) const;
    void finishRegions();
    void finishGroup(Index index);
    void finishLoop(Index index);
    void finishConditional(Index index);
    bool isLoneLiteral(Index index) const;
    void addHandlers(Index index);
    Indices downstreamOf(Indices edges) const;
    void findDrains(Group& group) const;
    void findContested();

    // steps.cpp
    Step& addStep(const Routine& routine, Indices arguments, std::vector<Step::Output> outputs,
                  Index context = Activity::emptyCell);
    Step& addStep(Native native, Indices arguments, std::vector<Step::Output> outputs);
    void addConstant(Value constant, Step::Output output);
    void addValue(const Element& specification, Step::Output output);
    void addExpression(const CompiledExpression& expression, const Indices& cells, Step::Output output);
    void addConversion(const Element* type, Index cell);
    /// Runs `add`; an Error becomes a step that faults. Gives the first step, or noIndex for none.
    Index addSteps(Index node, const Element* blamed, AfterStep after, const std::function<void()>& add);
    /// The names in scope at the current node, and in `cells` where their values lie.
    Scope scopeAt(const Element& text, Indices& cells) const;
    Index context();
    void addParameterSteps();
    void addCondition(const Element& constraint, std::string_view role);
    void addConditions(PropertyName key);
    void addOutputParameter(Index index);

    // action_steps.cpp
    void addActionSteps(Index index);
    void addPinSteps();
    void addFromAction(Index pin);
    void addBehaviorOf(const Element& action);
    void addBehaviorCall(const Element& action);
    bool addObjectAction(const Element& action);
    bool addFeatureAction(const Element& action);
    bool addLinkAction(const Element& action);
    void addLinkEnds(const Element& action);
    void addVariableAction(const Element& action);
    void addCall(const Element& action, const Element& called, const Routine& routine, Index context);
    void addOpaqueAction(const Element& action);
    void addReduction(const Element& action);
    void addReducer(Index index);
    Index in(const Element& action, PropertyName pin);
    Index optionalIn(const Element& action, PropertyName pin);
    Indices cellsOf(const Element& action, PropertyName pins) const;
    Step::Output out(const Element* pin) const;

    // decision_steps.cpp
    void addDecision(Index index);
    const Element* flowOf(Index edge) const;
    Index inputFlowOf(Index index) const;
    bool seesValues() const;
    void addDecisionInput(const Element& element, Decision& decision);
    Branch branchFor(Index edge, BranchMeaning meaning, const Decision& decision);
    std::vector<Value> literalsOf(const Element& guard);
    Scope guardScope(const Element& guard, const Decision& decision, Indices& cells) const;
    void addGuardText(std::string_view text, const Element& guard, const Decision& decision, Index cell);

    // choice_steps.cpp
    void readDecisions();
    DrawnDecision drawnDecision();
    void addChoice(const DecisionReading& reading, Decision& decision);
    bool addDraw(const Elements& edges, const std::vector<Step::Output>& outputs, const Decision& decision);
    Index truthOf(Branch& branch, const Decision& decision);

    // gates.cpp
    void addWeight(Index index);
    void addJoinSpecification(Index index);

    // event_steps.cpp
    bool addEventAction(const Element& action);
    void addSignal(const Element& action, Index cell);
    void addAccept(const Element& action);
    Trigger triggerFor(const Element& trigger);
    void addChangeSteps(Index index);
    void addText(std::string_view text, const Element* specification, Index cell);
    void addSeconds(std::string_view text, const Element* specification, Index cell);
    void addDuration(Index index);

    Node& node(Index index) { return activity_->nodes[index]; }
    const Node& node(Index index) const { return activity_->nodes[index]; }
    Group& groupOf(Index index) { return activity_->groups[node(index).table]; }

    Compiler& compiler_;
    const Element& element_;
    const Element* context_;
    std::unique_ptr<Activity> activity_ = std::make_unique<Activity>();
    std::vector<NodeOutline> outlines_;
    std::unordered_map<const Element*, Index> nodes_;
    /// In an expansion region, the pins from which the flows of the region's own pins really start.
    std::unordered_map<Index, Index> standIns_;
    std::unordered_map<const Element*, Index> inputCells_;
    std::unordered_map<const Element*, Index> outputCells_;
    std::unordered_map<const Element*, Index> variableCells_;
    // Kept here, as finding them means going through all the nodes and edges of their owner.
    Elements parameters_ = element_.refs("ownedParameter");
    std::unordered_map<const Element*, Elements> variablesOf_;
    std::unordered_map<const Element*, Index> regions_;
    std::set<const Element*> connectedPins_;
    /// For a node with an `else` on one of its edges, the one decision that all its guards share.
    std::unordered_map<Index, Index> sharedGuards_;
    std::set<Index> readInputs_;
    std::vector<DrawnEdge> flows_;
    std::unordered_map<Index, DecisionReading> readings_;
    std::unordered_map<Index, std::vector<Remark>> remarks_;
    Index current_ = noIndex; ///< The node whose steps are being added.
    const Element* blamed_ = nullptr;
    bool usesContext_ = false;
};

/// An action that is only a name in a drawing: it passes control on, and nothing else.
bool isSketch(const Element& action);

} // namespace fumlvm
