#include "tests/vm/xmi/loading.h"
#include "vm/support/random.h"
#include "vm/xmi/writer.h"

using namespace fumlvm;
using namespace fumlvm::testing;
using M = Metaclass;

namespace {

struct Writing : Loading {
    Model built{&registry.library()};
    Document& document = built.addDocument("built.uml");
    Element& root = built.addRoot(document, M::Model, "M");

    Element& add(Element& owner, PropertyName role, Metaclass metaclass, std::string_view id) {
        Element& element = built.add(owner, role, metaclass);
        built.identify(element, id);
        return element;
    }
};

} // namespace

TEST_CASE_FIXTURE(Writing, "an activity is written as Eclipse UML2 writes it") {
    Element& activity = built.add(root, "packagedElement", M::Activity, "A");
    Element& start = add(activity, "node", M::InitialNode, "start");
    Element& block = add(activity, "node", M::StructuredActivityNode, "block");
    Element& call = add(block, "node", M::CallBehaviorAction, "call");
    built.addRef(call, "behavior", twice);
    built.addRef(add(call, "argument", M::InputPin, "x"), "type", *registry.type("Integer"));
    Element& edge = add(activity, "edge", M::ControlFlow, "e");
    built.addRef(edge, "source", start);
    built.addRef(edge, "target", block);
    built.addRef(activity, "nodeOrder", block);

    const HrefOf hrefOf = [](const Element& element) { return "lib.uml#" + std::string(element.id()); };
    CHECK(writeXmi(document, hrefOf) == R"(<?xml version="1.0" encoding="UTF-8"?>
<uml:Model xmi:version="20131001")" + std::string(eclipseNamespaces) +
                                            R"( xmi:id="_1" name="M">
  <packagedElement xmi:type="uml:Activity" xmi:id="_2" name="A" node="block start" group="block">
    <node xmi:type="uml:InitialNode" xmi:id="start" outgoing="e"/>
    <structuredNode xmi:type="uml:StructuredActivityNode" xmi:id="block" incoming="e">
      <node xmi:type="uml:CallBehaviorAction" xmi:id="call">
        <behavior xmi:type="uml:FunctionBehavior" href="lib.uml#Lib-Twice"/>
        <argument xmi:type="uml:InputPin" xmi:id="x">
          <type xmi:type="uml:PrimitiveType" href="pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#Integer"/>
        </argument>
      </node>
    </structuredNode>
    <edge xmi:type="uml:ControlFlow" xmi:id="e" source="start" target="block"/>
  </packagedElement>
</uml:Model>
)");
}

TEST_CASE_FIXTURE(Writing, "what is loaded, written and loaded again is the same") {
    load("<xmi:XMI xmlns:s='urn:profile'>" + modelOf(R"(
        <packagedElement xmi:type="uml:Class" xmi:id="c" name="C" isActive="true">
          <ownedAttribute xmi:id="p" upper="*"><type href="absent.uml#t"/></ownedAttribute>
          <ownedOperation xmi:id="o" method="b"/>
          <ownedBehavior xmi:type="uml:OpaqueBehavior" xmi:id="b"><body>one</body><body>two</body></ownedBehavior>
        </packagedElement>
        <packagedElement xmi:type="uml:InstanceSpecification" xmi:id="i">
          <classifier href="lib.uml#Lib-Twice"/><classifier href="#c"/></packagedElement>
        <packagedElement xmi:type="uml:Artifact" xmi:id="unknown"/>)") +
         R"(<s:Block base_Class="c" note="text" instance="i"/></xmi:XMI>)");
    const std::string written = writeXmi(loaded.model->documents().front());
    load(written);
    CHECK(writeXmi(loaded.model->documents().front()) == written);
    CHECK(at("c").flag("isActive"));
    CHECK(at("p").ref("type")->text("href") == "absent.uml#t");
    CHECK(multiplicityOf(at("p")).upper == Multiplicity::unlimited);
    CHECK(ids("o", "method") == "b");
    CHECK(at("b").texts("body") == std::vector<std::string_view>{"one", "two"});
    CHECK(ids("i", "classifier") == "Lib-Twice c");
    CHECK(at("unknown").label() == "<Artifact>");
    REQUIRE(stereotypeOf(at("c"), "Block"));
    CHECK(stereotypeOf(at("c"), "Block")->ref("instance") == &at("i"));
}

TEST_CASE_FIXTURE(Writing, "a standard stereotype comes with its profile") {
    Element& operation =
        add(add(root, "packagedElement", M::Class, "c"), "ownedOperation", M::Operation, "o");
    built.addRef(operation, "stereotype", built.addDetached(document, M::StereotypeApplication, "Create"));
    const std::string written = writeXmi(document);
    CHECK(mentions(written, R"(<standard:Create xmi:id="_2" base_BehavioralFeature="o"/>)"));
    CHECK(mentions(written, "pathmap://UML_PROFILES/Standard.profile.uml#_0"));
    load(written);
    CHECK(stereotypeOf(at("o"), "Create"));
}

TEST_CASE_FIXTURE(Writing, "ids that are missing, repeated or unusable are replaced") {
    for (const char* id : {"_1", "twin", "twin", "a b", ""})
        add(root, "packagedElement", M::Class, id);
    load(writeXmi(document));
    CHECK(idsOf(loaded.model->documents().front().roots.front()->children()) == "_1 twin _3 _4 _5");
}

TEST_CASE_FIXTURE(Writing, "any text reads back exactly") {
    constexpr std::string_view pieces[] = {" ", "\n",  "\r",    "\t",   "<",  ">", "&", "\"",
                                           "'", "]]>", "&amp;", "&#0;", "\b", "é", "a"};
    Random random(1);
    std::vector<std::string> texts(300);
    for (std::string& text : texts) {
        for (std::uint64_t length = random.below(6); length > 0; --length)
            text += pieces[random.below(std::size(pieces))];
        built.addText(built.add(root, "ownedComment", M::Comment, text), "body", text);
    }
    load(writeXmi(document));
    const Elements comments = loaded.model->documents().front().roots.front()->children();
    REQUIRE(comments.size() == texts.size());
    for (std::size_t i = 0; i < texts.size(); ++i) {
        CHECK(comments[i]->name() == texts[i]);
        CHECK(comments[i]->text("body") == texts[i]);
    }
    built.addText(root, "URI", std::string(1, '\0'));
    CHECK(refusalOf([&] { writeXmi(document); }).code == "unsupported");
}
