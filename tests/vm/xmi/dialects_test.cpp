#include "tests/vm/xmi/loading.h"
#include "vm/model/circularity.h"

using namespace fumlvm;
using namespace fumlvm::testing;
using M = Metaclass;

TEST_CASE_FIXTURE(Loading, "an element keeps its metaclass, name, owner, file and line") {
    load(activityOf("\n"
                    R"(<node xmi:type="uml:ForkNode" xmi:id="f" name="a &lt; b"/>)"));
    CHECK(at("f").metaclass() == M::ForkNode);
    CHECK(at("f").location() == Location{"absent-folder/m.uml", 3, "M::A::a < b", "f"});
    CHECK(loaded.model->documents().front().roots == Elements{&at("m")});
}

TEST_CASE_FIXTURE(Loading, "namespaces are known by URI, not by prefix") {
    for (const std::string uri :
         {"http://www.eclipse.org/uml2/2.1.0/UML", "http://schema.omg.org/spec/UML/2.1",
          "http://www.omg.org/spec/UML/20161101", "http://www.nomagic.com/magicdraw/UML/2.5.1",
          "http://schema.omg.org/spec/UML/2.1.1/uml.xml"}) {
        load(
            R"(<x:XMI xmlns:x="http://www.omg.org/XMI"><u:Model x:id="m" xmlns:u=")" + uri +
            R"("><packagedElement i:type="u:Activity" x:id="a" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"/>)"
            "</u:Model></x:XMI>");
        CHECK_MESSAGE(at("a").metaclass() == M::Activity, uri);
    }
    load(R"(<Package xmlns="http://www.eclipse.org/uml2/4.0.0/UML" xmi:id="p"/>)");
    CHECK(at("p").metaclass() == M::Package);
    CHECK(refusal(R"(<uml:Model xmlns:uml="http://example.org/other"/>)").code == "not-a-model");
    CHECK(mentions(refusal(R"(<XMI xmi.version="1.1"><XMI.content/></XMI>)").remedy, "XMI 2.1"));
}

TEST_CASE_FIXTURE(Loading, "a tag and its owner imply the metaclass") {
    load(activityOf(R"(
        <ownedParameter xmi:id="p"><upperValue xmi:id="u" value="*"/></ownedParameter>
        <structuredNode xmi:id="s"/>
        <node xmi:type="uml:CreateLinkAction"><inputValue xmi:id="in"/><endData xmi:id="end" value="in"/></node>
        <node xmi:type="uml:AddStructuralFeatureValueAction"><value xmi:id="v"/><result xmi:id="r"/></node>
        <node xmi:type="uml:AcceptCallAction"><returnInformation xmi:id="given"/></node>
        <node xmi:type="uml:ReplyAction"><returnInformation xmi:id="taken"/></node>)"));
    const std::pair<const char*, M> expected[] = {
        {"p", M::Parameter}, {"u", M::LiteralUnlimitedNatural}, {"s", M::StructuredActivityNode},
        {"in", M::InputPin}, {"end", M::LinkEndCreationData},   {"v", M::InputPin},
        {"r", M::OutputPin}, {"given", M::OutputPin},           {"taken", M::InputPin}};
    for (const auto& [id, metaclass] : expected)
        CHECK(nameOf(at(id).metaclass()) == nameOf(metaclass));
    CHECK(ids("end", "value") == "in");
}

TEST_CASE_FIXTURE(Loading, "references keep their order in every form that they are written in") {
    load(modelOf(R"(
        <packagedElement xmi:type="uml:Class" xmi:id="a"/>
        <packagedElement xmi:type="uml:Class" xmi:id="b c"/>
        <packagedElement xmi:type="uml:Class" xmi:id="d" name="D"/>
        <packagedElement xmi:type="uml:InstanceSpecification" xmi:id="list" classifier=" d
            a uml:Class #b%20c"/>
        <packagedElement xmi:type="uml:InstanceSpecification" xmi:id="blank" classifier="b c"/>
        <packagedElement xmi:type="uml:InstanceSpecification" xmi:id="paths" classifier="//@packagedElement.1 //D /"/>
        <packagedElement xmi:type="uml:InstanceSpecification" xmi:id="children">
          <classifier xmi:idref="d"/><classifier href="anywhere.uml#Lib-Twice"/><classifier href="#a"/>
        </packagedElement>)"));
    CHECK(ids("list", "classifier") == "d a b c");
    CHECK(at("blank").refs("classifier") == Elements{&at("b c")});
    CHECK(ids("paths", "classifier") == "b c d m");
    CHECK(ids("children", "classifier") == "d Lib-Twice a");
}

TEST_CASE_FIXTURE(Loading, "values may be attributes or elements") {
    load(activityOf(R"(
        <node xmi:type="uml:OpaqueAction" xmi:id="o"><name>Step</name><body>a<!-- c --> <![CDATA[<]]> b</body><body>2</body></node>
        <ownedParameter xmi:id="p" isOrdered="1" isUnique="False" lower="0" upper="-1"><isStream>TRUE</isStream>
          <defaultValue xmi:type="uml:LiteralInteger" xmi:id="zero"/></ownedParameter>
        <edge xmi:id="e" guard="x > 1"/>
        <node xmi:type="uml:ConditionalNode"><clause xmi:id="c" body="o"/></node>)"));
    CHECK(at("o").name() == "Step");
    CHECK(at("o").texts("body").size() == 2);
    CHECK(at("p").text("isOrdered") == "true");
    CHECK(at("p").text("isUnique") == "false");
    CHECK(at("p").flag("isStream"));
    CHECK(multiplicityOf(at("p")).lower == 0);
    CHECK(at("p").ref("upperValue")->text("value") == "*");
    CHECK_FALSE(at("zero").text("value"));
    CHECK(bodyOf(*at("e").ref("guard")) == "x > 1");
    CHECK(ids("c", "body") == "o");
    CHECK(refusal(activityOf(R"(<ownedParameter isOrdered="perhaps"/>)")).code == "syntax");
}

TEST_CASE_FIXTURE(Loading, "text is kept across comments and CDATA, and when it is one blank") {
    load(activityOf(
        R"(<node xmi:type="uml:OpaqueAction" xmi:id="o"><body>a <!-- c --><![CDATA[<]]> b</body></node>
        <ownedRule><specification xmi:type="uml:LiteralString" xmi:id="s"><value> </value></specification></ownedRule>)"));
    CHECK(at("o").text("body") == "a < b");
    CHECK(at("s").text("value") == " ");
}

TEST_CASE_FIXTURE(Loading, "Papyrus's list of nodes gives their order") {
    load(modelOf(R"(<packagedElement xmi:type="uml:Activity" xmi:id="A" node="c a b" group="b">
        <node xmi:type="uml:InitialNode" xmi:id="a"/><structuredNode xmi:id="b"/><node xmi:type="uml:ForkNode" xmi:id="c"/>
        </packagedElement>)"));
    CHECK(idsOf(nodesOf(at("A"))) == "c a b");
    CHECK(idsOf(at("A").children()) == "a b c");
}

TEST_CASE_FIXTURE(Loading, "incoming and outgoing only stand in for an edge's missing ends") {
    const std::string nodes = R"(<node xmi:type="uml:InitialNode" xmi:id="a" outgoing="e"/>
        <node xmi:type="uml:ForkNode" xmi:id="b"><incoming xmi:idref="e"/></node><node xmi:type="uml:JoinNode" xmi:id="c"/>)";
    load(activityOf(nodes + R"(<edge xmi:id="e" source="a" target="b"/>)"));
    CHECK_FALSE(at("a").ref("outgoing"));
    load(activityOf(nodes + R"(<edge xmi:id="e" target="c"/>)"));
    CHECK(ids("e", "source") == "a");
    CHECK(ids("e", "target") == "c");
}

TEST_CASE_FIXTURE(Loading, "each side of a relation is filled in from the other") {
    load(modelOf(R"(
        <packagedElement xmi:type="uml:Class">
          <ownedAttribute xmi:id="end1" association="link"/>
          <ownedOperation xmi:id="op1" method="m1"/><ownedOperation xmi:id="op2"/><ownedOperation xmi:id="op3" method="m3"/>
          <ownedBehavior xmi:type="uml:Activity" xmi:id="m1"/>
          <ownedBehavior xmi:type="uml:Activity" xmi:id="m2" specification="op2"/>
          <ownedBehavior xmi:type="uml:Activity" xmi:id="m3" specification="op3">
            <structuredNode xmi:type="uml:ExpansionRegion" xmi:id="region" inputElement="in"/>
            <node xmi:type="uml:ExpansionNode" xmi:id="in"/>
            <node xmi:type="uml:ExpansionNode" xmi:id="out" regionAsOutput="region"/>
            <node xmi:type="uml:ConditionalNode"><clause xmi:id="c1" successorClause="c2"/><clause xmi:id="c2"/></node>
            <edge xmi:id="e" source="in" target="out"/>
            <group xmi:type="uml:InterruptibleActivityRegion" xmi:id="zone" node="in" interruptingEdge="e"/>
          </ownedBehavior>
        </packagedElement>
        <packagedElement xmi:type="uml:Association" xmi:id="link"><ownedEnd xmi:id="end2"/></packagedElement>)"));
    CHECK(ids("m1", "specification") == "op1");
    CHECK(ids("op2", "method") == "m2");
    CHECK(ids("op3", "method") == "m3");
    CHECK(ids("link", "memberEnd") == "end1 end2");
    CHECK(ids("end2", "association") == "link");
    CHECK(ids("in", "regionAsInput") == "region");
    CHECK(ids("region", "outputElement") == "out");
    CHECK(ids("c2", "predecessorClause") == "c1");
    CHECK(ids("in", "inInterruptibleRegion") == "zone");
    CHECK(ids("e", "interrupts") == "zone");
}

TEST_CASE_FIXTURE(Loading, "MagicDraw's extensions give bounds and names, but no diagrams") {
    load(activityOf(R"(
        <xmi:Extension><modelExtension><ownedDiagram xmi:type="uml:Diagram" xmi:id="d"/></modelExtension></xmi:Extension>
        <ownedParameter xmi:id="p">
          <xmi:Extension><modelExtension><upperValue xmi:type="uml:LiteralUnlimitedNatural" value="4"/></modelExtension></xmi:Extension>
          <type href="ISO-80000.mdzip#_18_0"><xmi:Extension>
            <referenceExtension referentPath="ISO-80000::time::time[second]"/></xmi:Extension></type>
        </ownedParameter>)"));
    CHECK(idsOf(at("A").children()) == "p");
    CHECK(multiplicityOf(at("p")).upper == 4);
    const Element& type = *at("p").ref("type");
    CHECK(type.metaclass() == M::Unresolved);
    CHECK(type.name() == "time[second]");
    CHECK(type.text("referentPath") == "ISO-80000::time::time[second]");
}

TEST_CASE_FIXTURE(Loading, "Enterprise Architect's sketched actions and listed members are understood") {
    load(activityOf(R"(
        <node xmi:type="uml:Action" xmi:id="a"><input xmi:id="in"/></node>
        <node xmi:type="uml:StructuredActivityNode" xmi:id="s"><containedNode xmi:idref="a"/></node>
        <group xmi:type="uml:ActivityPartition" xmi:id="lane"><node xmi:idref="s"/></group>)"));
    CHECK(at("a").metaclass() == M::OpaqueAction);
    CHECK(ids("a", "inputValue") == "in");
    CHECK(idsOf(nodesOf(at("A"))) == "s");
    CHECK(idsOf(nodesOf(at("s"))) == "a");
    CHECK(ids("lane", "node") == "s");
}

TEST_CASE_FIXTURE(Loading, "Visual Paradigm's nodes are gathered into the activity whose edges join them") {
    load(modelOf(R"(
        <ownedMember xmi:type="uml:Pseudostate" kind="junction" xmi:id="d"><xmi:Extension><decisionNode/></xmi:Extension></ownedMember>
        <ownedMember xmi:type="uml:CallBehaviorAction" xmi:id="c"><argument xmi:id="pin"/></ownedMember>
        <ownedMember xmi:type="uml:Activity" xmi:id="A">
          <ownedParameter xmi:id="p" kind="return"/><edge xmi:type="uml:ObjectFlow" source="d" target="pin"/>
        </ownedMember>)"));
    CHECK(at("d").metaclass() == M::DecisionNode);
    CHECK(idsOf(nodesOf(at("A"))) == "d c");
    CHECK(idsOf(at("m").children()) == "A");
    CHECK(at("A").role().view() == "packagedElement");
    CHECK(directionOf(at("p")) == Direction::Return);
}

TEST_CASE_FIXTURE(Loading, "what the machine has no use for loads without harm") {
    load(modelOf(R"(<eAnnotations source="tool"><details key="k"/></eAnnotations>
        <packagedElement xmi:type="uml:StateMachine"><region><subvertex xmi:type="uml:State" xmi:id="s">
          <entry xmi:type="uml:Activity" xmi:id="entry"/></subvertex></region></packagedElement>)"));
    CHECK(at("s").label() == "<State>");
    CHECK(at("entry").metaclass() == M::Activity);
    CHECK(at("m").children().size() == 1);
}

TEST_CASE_FIXTURE(Loading,
                  "a stereotype application is reached from its element and keeps its tagged values") {
    load(
        "<xmi:XMI" + std::string(eclipseNamespaces) +
        R"( xmlns:s="http://www.omg.org/spec/SysML/20150709/SysML">)" +
        modelOf(R"(<packagedElement xmi:type="uml:DataType" xmi:id="t"/>
                    <packagedElement xmi:type="uml:InstanceSpecification" xmi:id="metre"/>
                    <packagedElement xmi:type="uml:InstanceSpecification" xmi:id="1"/>)") +
        R"(<s:ValueType base_DataType="t" base_Type="t" unit="metre" note="a metre" factor="1"><quantityKind href="x.uml#k"/></s:ValueType>
            <s:Unit name="m"><base_InstanceSpecification xmi:idref="metre"/><symbol>m.</symbol></s:Unit></xmi:XMI>)");
    const Element* valueType = stereotypeOf(at("t"), "ValueType");
    REQUIRE(at("t").refs("stereotype") == Elements{valueType});
    CHECK(valueType->ref(PropertyName::any("unit")) == &at("metre"));
    CHECK(valueType->text("note") == "a metre");
    CHECK(valueType->text(PropertyName::any("factor")) == "1");
    CHECK(valueType->ref(PropertyName::any("quantityKind"))->text("href") == "x.uml#k");
    const Element* unit = stereotypeOf(at("metre"), "Unit");
    REQUIRE(unit);
    CHECK(unit->text("name") == "m");
    CHECK(unit->text("symbol") == "m.");
}

TEST_CASE_FIXTURE(Loading, "every library's primitive types are UML's") {
    const std::pair<std::string, const char*> cases[] = {
        {"pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#Integer", "Integer"},
        {"pathmap://UML_LIBRARIES/EcorePrimitiveTypes.library.uml#EDouble", "Real"},
        {"pathmap://UML_LIBRARIES/EcorePrimitiveTypes.library.uml#ELongObject", "Integer"},
        {"pathmap://UML_LIBRARIES/JavaPrimitiveTypes.library.uml#boolean", "Boolean"},
        {"pathmap://UML_LIBRARIES/XMLPrimitiveTypes.library.uml#Decimal", "Real"},
        {"http://www.eclipse.org/emf/2002/Ecore#//EString", "String"},
        {"http://www.omg.org/spec/UML/20131001/PrimitiveTypes.xmi#UnlimitedNatural", "UnlimitedNatural"},
        {"SysML.xmi#_SysML_Libraries_PackageableElement-PrimitiveValueTypes_PackageableElement-Real_"
         "PackageableElement",
         "Real"},
        {"http://schema.omg.org/spec/UML/2.1/String", "String"},
        {"#EAJava_int", "Integer"},
        {"#own", "Real"},
        {"#plain", "Integer"}};
    const auto typeAt = [&](const std::string& href) {
        load(activityOf(R"(<ownedParameter xmi:id="p"><type href=")" + href + R"("/></ownedParameter>
            <nestedClassifier xmi:type="uml:PrimitiveType" xmi:id="own" name="Float"/>
            <nestedClassifier xmi:type="uml:DataType" xmi:id="plain" name="int"/>
            <nestedClassifier xmi:type="uml:DataType" xmi:id="record" name="Real"><ownedAttribute/></nestedClassifier>
            <nestedClassifier xmi:type="uml:DataType" xmi:id="idea" name="Character"/>
            <nestedClassifier xmi:type="uml:Class" xmi:id="Integer" name="Counter"/>)"));
        return at("p").ref("type");
    };
    for (const auto& [href, name] : cases)
        CHECK_MESSAGE(typeAt(href) == registry.type(name), href);
    for (const std::string id : {"record", "idea", "Integer"})
        CHECK(typeAt("#" + id)->owner()->name() == "A");
}

TEST_CASE_FIXTURE(Loading, "a reference that is not found is no load error") {
    load(activityOf(R"(<node xmi:type="uml:CallBehaviorAction" xmi:id="c" behavior="gone"/>)"));
    CHECK(at("c").ref("behavior")->metaclass() == M::Unresolved);
    CHECK(at("c").ref("behavior")->text("href") == "gone");
    CHECK(loaded.warnings.empty());
}

TEST_CASE_FIXTURE(Loading, "an id that is used twice warns if something refers to it") {
    const std::string twins =
        R"(<node xmi:type="uml:ForkNode" xmi:id="n"/><node xmi:type="uml:JoinNode" xmi:id="n"/>)";
    load(activityOf(twins));
    CHECK(loaded.warnings.empty());
    load(activityOf(twins + R"(<edge xmi:id="e" source="n" target="n"/>)"));
    REQUIRE(loaded.warnings.size() == 1);
    CHECK(loaded.warnings[0].code == "duplicate-id");
    CHECK(at("e").ref("source")->metaclass() == M::ForkNode);
}

TEST_CASE_FIXTURE(Loading, "a cycle does not keep a file from loading") {
    const auto subclass = [](const std::string& id, const std::string& general) {
        return R"(<packagedElement xmi:type="uml:Class" xmi:id=")" + id + R"(" name=")" + id +
               R"("><generalization general=")" + general + R"("/></packagedElement>)";
    };
    load(modelOf(subclass("a", "b") + subclass("b", "c") + subclass("c", "a") + subclass("d", "a")));
    const Diagnostic ring = refusalOf([&] { refuseCircularity(at("d")); });
    CHECK(ring.code == "cycle");
    CHECK(ring.message == "'a' specializes itself");
    CHECK(ring.related.size() == 2);
    CHECK(circularitiesAmong({&at("a"), &at("b"), &at("c"), &at("d")}).size() == 1);
    load(activityOf(R"(<ownedOperation xmi:id="o" redefinedOperation="o"/>)"));
    CHECK(circularitiesAmong({&at("A"), &at("o")}).at(0).message == "'<Operation>' redefines itself");

    load(modelOf(R"(<nestedPackage><packagedElement href="#m"/></nestedPackage>)"));
    CHECK(loaded.warnings.at(0).code == "cycle");
    load(activityOf(R"(<structuredNode xmi:id="a"><node xmi:idref="b"/></structuredNode>
                       <structuredNode xmi:id="b"><node xmi:idref="a"/></structuredNode>)"));
    CHECK(loaded.warnings.at(0).code == "cycle");
    CHECK(at("a").owner() == &at("b"));
    CHECK(at("b").owner() == &at("A"));

    std::string chain;
    for (int i = 0; i < 20'000; ++i)
        chain += subclass("c" + std::to_string(i), "c" + std::to_string(i + 1));
    load(modelOf(chain));
    CHECK(circularitiesAmong({&at("c0")}).empty());
}
