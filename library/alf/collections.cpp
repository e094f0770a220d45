#include "library/alf/collections.h"

#include "library/alf/contents.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

constexpr std::string_view classesPackage = "Alf::Library::CollectionClasses";
constexpr std::size_t every = ~std::size_t{0};

struct CollectionTypes {
    struct Form {
        const Element* type = nullptr;
        bool isHashed = false;
        bool isUnique = false;
    };

    std::uint8_t family = 0;
    std::vector<Form> forms; ///< A class comes before those above it.
    const Element* set = nullptr;
    const Element* bag = nullptr;
    const Element* entry = nullptr;
};

/// A call of an operation of a collection object, which is argument 0. Positions count from 1.
class CollectionCall {
public:
    CollectionCall(const CollectionTypes& types, Call& call)
        : types_(types), call_(call), contents_(contentsOf(call[0])) {}

    Contents& contents() const { return contents_; }
    OrderedContents& ordered() const { return as<OrderedContents>(contents_); }
    HashedContents& hashed() const { return as<HashedContents>(contents_); }

    const Value& operator[](std::size_t i) const { return call_[i]; }
    const Value& element(std::size_t i = 1) const { return call_.single(i); }
    /// From 0. One before the start is far past the end.
    std::size_t index(std::size_t i = 1) const { return static_cast<std::size_t>(call_.integer(i)) - 1; }

    void give(Value value) const { call_.result() = std::move(value); }
    void giveTruth(bool truth) const { give(Value::boolean(truth)); }
    void giveCount(std::size_t count) const { give(Value::integer(static_cast<std::int64_t>(count))); }

    bool addAll(Contents& to, const Value& values) const {
        const std::size_t before = to.size();
        for (const Value& value : values.items())
            to.add(value);
        return to.size() != before;
    }
    /// Tells whether a value is among those of argument 1.
    Contents::Test among() const {
        auto given = std::make_shared<ValueMap<bool>>(call_.heap());
        for (const Value& value : call_[1].items())
            given->try_emplace(value);
        return [given](const Value& value) { return given->contains(value); };
    }
    void removeIf(const Contents::Test& test) const {
        const std::size_t before = contents_.size();
        contents_.removeIf(test);
        giveTruth(contents_.size() != before);
    }
    /// How many of the values of argument 1 it has.
    std::size_t matches() const {
        const Value* many =
            call_[1].size() > 1 && dynamic_cast<OrderedContents*>(&contents_) ? &call_[1] : nullptr;
        ValueMap<bool> own(call_.heap());
        for (const Value all = many ? contents_.values() : Value(); const Value& value : all.items())
            own.try_emplace(value);
        return static_cast<std::size_t>(std::ranges::count_if(call_[1].items(), [&](const Value& value) {
            return many ? own.contains(value) : contents_.count(value) > 0;
        }));
    }

    /// Gives a new collection object.
    void giveNew(const Element& type, const Value& values) const {
        Locus& locus = call_.world().locus();
        give(locus.create(locus.typeOf(type)));
        addAll(contentsOf(call_.result()), values);
    }
    void giveRange() const { giveNew(contents_.classifier(), range()); }
    Value range() const {
        Value range;
        for (std::int64_t i = std::max<std::int64_t>(call_.integer(1), 1);
             i <= std::min<std::int64_t>(call_.integer(2), std::ssize(ordered())); ++i)
            range.append(call_.heap(), ordered().at(static_cast<std::size_t>(i - 1)));
        return range;
    }

    // Of a Map.
    const CollectionTypes& types() const { return types_; }
    Value put(const Value& key, const Value& value) const {
        hashed().add(key);
        return std::exchange(hashed().find(key)->mapped, value);
    }
    Value get(const Value& key) const { return hashed().find(key) ? hashed().find(key)->mapped : Value(); }
    template <class Visit>
    void forEachGivenEntry(const Visit& visit) const {
        for (const Value& given : call_[1].items()) {
            if (!isInstanceOf(given, *types_.entry) || !given.as<StructuredValue>().slots()[0].isSingle())
                call_.mismatch(1, "entries, each with a key");
            visit(given.as<StructuredValue>().slots()[0], given.as<StructuredValue>().slots()[1]);
        }
    }
    std::size_t matchingEntries() const {
        std::size_t count = 0;
        forEachGivenEntry([&](const Value& key, const Value& value) {
            count += hashed().find(key) && equal(get(key), value) ? 1 : 0;
        });
        return count;
    }
    Value mappedValues() const {
        Value all;
        hashed().forEach([&](const HashedContents::Item& item) { all.append(call_.heap(), item.mapped); });
        return all;
    }
    Value entries() const {
        Value all;
        hashed().forEach([&](const HashedContents::Item& item) {
            const Value entry = DataValue::make(call_.heap(), call_.world().locus().typeOf(*types_.entry));
            std::ranges::copy(std::array{item.key, item.mapped}, entry.as<DataValue>().slots().begin());
            all.append(call_.heap(), entry);
        });
        return all;
    }

private:
    /// A class may specialize two collection classes, of which only the first has its way.
    template <class Form>
    Form& as(Contents& contents) const {
        auto* form = dynamic_cast<Form*>(&contents);
        return form ? *form
                    : throw Error(
                          "type-mismatch",
                          fmt::format("this object keeps its values as a {}", contents.classifier().label()),
                          "specialize only one collection class");
    }

    /// They are made when they are first needed, so a subclass need not call a constructor.
    Contents& contentsOf(const Value& object) const {
        const Type& type = object.as<Object>().type();
        for (Value& slot : object.as<Object>().slots())
            if (slot.is(ValueKind::Native) && slot.as<NativeValue>().family() == types_.family)
                return slot.as<Contents>();
        const CollectionTypes::Form& form = *std::ranges::find_if(
            types_.forms, [&](const auto& each) { return type.conformsTo(*each.type); });
        Heap& heap = call_.heap();
        Contents* made = form.isHashed
                             ? static_cast<Contents*>(heap.make<HashedContents>(0, types_.family, *form.type,
                                                                                form.isUnique, heap))
                             : heap.make<OrderedContents>(0, types_.family, *form.type, form.isUnique, heap);
        object.as<Object>().slots()[type.slotOf(*attributesOf(*form.type).back())] =
            Value::boxed(ValueKind::Native, made);
        return *made;
    }

    const CollectionTypes& types_;
    Call& call_;
    Contents& contents_;
};

struct CollectionOperation {
    std::string_view name;
    std::string_view signature;
    std::string_view summary;
    void (*body)(const CollectionCall&);
};

using C = const CollectionCall&;

constexpr std::string_view ofElement = "element: T, return result: Boolean";
constexpr std::string_view ofValues = "seq: T[*], return result: Boolean";
constexpr std::string_view anElement = "return result: T[0..1]";
constexpr std::string_view aTruth = "return result: Boolean";

// The operations that say "For compiled models" are not Alf's: see vm/xmi/compiled_alf.h.
constexpr CollectionOperation commonOperations[] = {
    {"initialize", "", "For compiled models: makes its storage.", [](C /*call*/) {}},
    {"clear", "", "Removes all.", [](C c) { c.contents().removeIf([](const Value&) { return true; }); }},
    {"isEmpty", aTruth, "Whether it has nothing.", [](C c) { c.giveTruth(c.contents().size() == 0); }},
    {"notEmpty", aTruth, "Whether it has anything.", [](C c) { c.giveTruth(c.contents().size() > 0); }},
    {"size", "return result: Integer", "How many it has.", [](C c) { c.giveCount(c.contents().size()); }},
};

constexpr CollectionOperation collectionOperations[] = {
    {"add", ofElement, "Adds it at the end, and tells whether that changed anything.",
     [](C c) { c.giveTruth(c.contents().add(c.element())); }},
    {"addAll", ofValues, "Adds each.", [](C c) { c.giveTruth(c.addAll(c.contents(), c[1])); }},
    {"count", "element: T, return result: Integer", "How often it has it.",
     [](C c) { c.giveCount(c.contents().count(c.element())); }},
    {"equals", ofValues, "Whether it has just these; in this order, if it keeps one.",
     [](C c) { c.giveTruth(c.contents().holdsJust(c[1])); }},
    {"excludes", ofElement, "Whether it lacks it.", [](C c) { c.giveTruth(c.matches() == 0); }},
    {"excludesAll", ofValues, "Whether it lacks each.", [](C c) { c.giveTruth(c.matches() == 0); }},
    {"includes", ofElement, "Whether it has it.", [](C c) { c.giveTruth(c.matches() > 0); }},
    {"includesAll", ofValues, "Whether it has each.", [](C c) { c.giveTruth(c.matches() == c[1].size()); }},
    {"remove", "element: T, return result: Integer", "Removes all that are equal to it, and counts them.",
     [](C c) { c.giveCount(c.contents().remove(c.element(), every)); }},
    {"removeAll", ofValues, "Removes all that are equal to any of these.",
     [](C c) { c.removeIf(c.among()); }},
    {"removeOne", ofElement, "Removes the first that is equal to it.",
     [](C c) { c.giveTruth(c.contents().remove(c.element(), 1) > 0); }},
    {"replace", "element: T, newElement: T, return result: Integer",
     "Replaces all that are equal to it, and counts them.",
     [](C c) { c.giveCount(c.contents().replace(c.element(), c.element(2), every)); }},
    {"replaceOne", "element: T, newElement: T, return result: Boolean",
     "Replaces the first that is equal to it.",
     [](C c) { c.giveTruth(c.contents().replace(c.element(), c.element(2), 1) > 0); }},
    {"retainAll", ofValues, "Keeps only those that are among these.",
     [](C c) { c.removeIf(std::not_fn(c.among())); }},
    {"toSequence", "return result: T[*]", "Its values, in the order of their positions or of their adding.",
     [](C c) { c.give(c.contents().values()); }},
};

constexpr CollectionOperation firstOne{"first", anElement, "The first value.",
                                       [](C c) { c.give(c.ordered().at(0)); }};
constexpr CollectionOperation lastOne{"last", anElement, "The last value.",
                                      [](C c) { c.give(c.ordered().at(c.ordered().size() - 1)); }};

constexpr CollectionOperation indexedOperations[] = {
    {"addAllAt", "index: Integer, seq: T[*], return result: Boolean", "Inserts them from a position.",
     [](C c) { c.giveTruth(c.ordered().insert(c.index(), c[2])); }},
    {"addAt", "index: Integer, element: T, return result: Boolean", "Inserts it at a position.",
     [](C c) { c.giveTruth(c.ordered().insert(c.index(), c.element(2))); }},
    {"at", "index: Integer, return result: T[0..1]", "The value at a position.",
     [](C c) { c.give(c.ordered().at(c.index())); }},
    {"indexOf", "element: T, return result: Integer[0..1]", "Its first position.",
     [](C c) {
         if (const std::size_t index = c.ordered().indexOf(c.element()); index < c.ordered().size())
             c.giveCount(index + 1);
     }},
    {"removeAt", "index: Integer, return result: T[0..1]", "Removes the value at a position, and gives it.",
     [](C c) { c.give(c.ordered().removeAt(c.index())); }},
    {"replaceAt", "index: Integer, element: T, return result: T[0..1]",
     "Replaces the value at a position, and gives the old one.",
     [](C c) { c.give(c.ordered().replaceAt(c.index(), c.element(2))); }},
    {"valuesBetween", "lower: Integer, upper: Integer, return result: T[*]",
     "For compiled models: the values from lower to upper.", [](C c) { c.give(c.range()); }},
    firstOne,
    lastOne,
};

constexpr CollectionOperation queueOperations[] = {
    {"addLast", ofElement, "Adds it at the end.", [](C c) { c.giveTruth(c.contents().add(c.element())); }},
    {"removeFirst", anElement, "Removes the first value, and gives it.",
     [](C c) { c.give(c.ordered().removeAt(0)); }},
    {"removeFirstOne", "element: T, return result: T[0..1]",
     "Removes the first that is equal to it, and gives that.",
     [](C c) { c.give(c.ordered().removeAt(c.ordered().indexOf(c.element()))); }},
    firstOne,
};

constexpr CollectionOperation dequeOperations[] = {
    {"addFirst", ofElement, "Adds it at the start.",
     [](C c) { c.giveTruth(c.ordered().insert(0, c.element())); }},
    {"removeLast", anElement, "Removes the last value, and gives it.",
     [](C c) { c.give(c.ordered().removeAt(c.ordered().size() - 1)); }},
    {"removeLastOne", "element: T, return result: T[0..1]",
     "Removes the last that is equal to it, and gives that.",
     [](C c) { c.give(c.ordered().removeAt(c.ordered().indexOf(c.element(), true))); }},
    lastOne,
};

void putAll(C c) {
    c.forEachGivenEntry([&](const Value& key, const Value& value) { c.put(key, value); });
}

constexpr CollectionOperation mapOperations[] = {
    {"keySequence", "return result: Key[*]", "For compiled models: its keys.",
     [](C c) { c.give(c.contents().values()); }},
    {"valueSequence", "return result: Value[*]", "For compiled models: its values.",
     [](C c) { c.give(c.mappedValues()); }},
    {"Map", "entries: Entry[*]", "Makes one with these entries.", putAll},
    {"entries", "return result: Set<Entry>", "A new Set of its entries.",
     [](C c) { c.giveNew(*c.types().set, c.entries()); }},
    {"excludesAll", "entries: Entry[*], return result: Boolean", "Whether it lacks each.",
     [](C c) { c.giveTruth(c.matchingEntries() == 0); }},
    {"get", "key: Key, return result: Value[0..1]", "The value for a key.",
     [](C c) { c.give(c.get(c.element())); }},
    {"includesAll", "entries: Entry[*], return result: Boolean", "Whether it has each.",
     [](C c) { c.giveTruth(c.matchingEntries() == c[1].size()); }},
    {"includesKey", "key: Key, return result: Boolean", "Whether it has an entry for the key.",
     [](C c) { c.giveTruth(c.contents().count(c.element()) > 0); }},
    {"includesValue", "value: Value[0..1], return result: Boolean", "Whether some key has that value.",
     [](C c) {
         bool isThere = false;
         c.hashed().forEach(
             [&](const HashedContents::Item& item) { isThere = isThere || equal(item.mapped, c[1]); });
         c.giveTruth(isThere);
     }},
    {"keys", "return result: Set<Key>", "A new Set of its keys.",
     [](C c) { c.giveNew(*c.types().set, c.contents().values()); }},
    {"put", "key: Key, value: Value[0..1], return result: Value[0..1]",
     "Sets the value for a key, and gives the old one.", [](C c) { c.give(c.put(c.element(), c[2])); }},
    {"putAll", "entries: Entry[*]", "Puts each.", putAll},
    {"remove", "key: Key, return result: Value[0..1]", "Removes a key's entry, and gives its value.",
     [](C c) {
         c.give(c.get(c.element()));
         c.contents().remove(c.element(), 1);
     }},
    {"removeAll", "keys: Key[*]", "Removes the entry of each.",
     [](C c) {
         for (const Value& key : c[1].items())
             c.contents().remove(key, 1);
     }},
    {"toSequence", "return result: Entry[*]", "Its entries, in the order of their adding.",
     [](C c) { c.give(c.entries()); }},
    {"values", "return result: Bag<Value>", "A new Bag of its values.",
     [](C c) { c.giveNew(*c.types().bag, c.mappedValues()); }},
};

class CollectionDeclarer {
public:
    explicit CollectionDeclarer(Registry& registry) : registry_(registry) {
        types_->family = registry.addFamily();
    }

    void declare() {
        addClass("Collection", "", {});
        add(commonOperations);
        add(collectionOperations);
        types_->set = &addClass("Set", "Collection<T>", {.isHashed = true, .isUnique = true});
        addClass("OrderedSet", "Set<T>", {.isUnique = true});
        add(indexedOperations);
        add({"subOrderedSet", "lower: Integer, upper: Integer, return result: OrderedSet",
             "A new one with the values from lower to upper.", [](C c) { c.giveRange(); }});
        types_->bag = &addClass("Bag", "Collection<T>", {.isHashed = true});
        addClass("List", "Bag<T>", {});
        add(indexedOperations);
        add({"subList", "lower: Integer, upper: Integer, return result: List",
             "A new one with the values from lower to upper.", [](C c) { c.giveRange(); }});
        addClass("Queue", "Collection<T>", {});
        add(queueOperations);
        addClass("Deque", "Queue<T>", {});
        add(dequeOperations);
        addClass("Map", "", {.isHashed = true, .isUnique = true}, "Key Value");
        types_->entry = &registry_.addType(
            {.owner = owner_, .name = "Entry", .attributes = "key: Key, value: Value[0..1]"});
        registry_.addInstance(classesPackage, "emptyEntry", *types_->entry);
        add(commonOperations);
        add(mapOperations);
    }

private:
    const Element& addClass(std::string_view name, std::string_view general, CollectionTypes::Form form,
                            std::string_view parameters = "T") {
        form.type = &registry_.addType({.owner = classesPackage,
                                        .name = name,
                                        .metaclass = Metaclass::Class,
                                        .generals = general,
                                        .attributes = general.empty() ? "contents[0..1]" : "",
                                        .typeParameters = parameters});
        types_->forms.insert(types_->forms.begin(), form);
        owner_ = fmt::format("{}::{}", classesPackage, name);
        if (!general.empty())
            add({name, "seq: T[*]", "Makes one with these values.",
                 [](C c) { c.addAll(c.contents(), c[1]); }});
        return *form.type;
    }

    void add(const CollectionOperation& operation) {
        const auto function = [types = types_, body = operation.body](Call& call) {
            call.object(0);
            body(CollectionCall(*types, call));
        };
        registry_.addFunction(
            {owner_, operation.name, operation.signature, {}, {}, operation.summary, {function}});
    }

    void add(std::span<const CollectionOperation> operations) {
        for (const CollectionOperation& operation : operations)
            add(operation);
    }

    Registry& registry_;
    std::shared_ptr<CollectionTypes> types_ = std::make_shared<CollectionTypes>();
    std::string owner_; ///< The class that is being declared.
};

} // namespace

void addCollectionClasses(Registry& registry) {
    CollectionDeclarer(registry).declare();
}

} // namespace fumlvm::alf
