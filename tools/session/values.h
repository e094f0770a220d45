#pragma once

// A run's values, for scripts and for people.

#include "tools/session/json.h"
#include "tools/session/script.h"
#include "vm/native/registry.h"
#include "vm/runtime/printing.h"

#include <unordered_set>

namespace fumlvm {

/// The names of an object's innermost active states.
std::vector<std::string> stateNamesOf(const Value& object);
/// " in state Idle"; empty for an object without a state machine.
std::string statesText(const Value& object);
/// Writes the member `states` into the object that is open.
void writeStates(JsonWriter& json, const std::vector<std::string>& names);

/// The objects that a run made and did not destroy, oldest first: no executions, and no library singletons.
Value liveObjects(World& world, const Registry& registry);

/// Writes the values of one document, in which each object has its types and features once. It throws
/// a limit Error where a PrintBudget does.
class ValueWriter {
public:
    /// Many JSON parsers refuse deep documents. An object below this many others is postponed.
    static constexpr std::size_t deepestObject = 40;

    explicit ValueWriter(JsonWriter& json) : json_(json) {}

    /// Has `annotator` add members to each native value, such as a quantity.
    void annotate(std::function<void(JsonWriter&, const Value&)> annotator) {
        annotator_ = std::move(annotator);
    }

    /// An array, however many values there are.
    void writeList(const Value& values);
    /// One value as itself, none as null, and several as an array.
    void write(const Value& value);
    /// An object that maps each parameter's name to its list of values.
    void writeByName(const Elements& parameters, std::span<const Value> values);
    /// Writes `states`, `verdicts`, `watches` and `series` into the object that is open, where the run has
    /// them.
    void writeWatched(std::span<const Watch> watches, const WatchedResult& result);

    bool hasPostponed() const { return !postponed_.empty(); }
    /// An array of these objects, followed by those postponed ones that are not among them.
    void writeObjects(const Value& objects);

private:
    /// An array of values that is being written, and for a slot, whose it is.
    struct Level {
        std::span<const Value> rest;
        const StructuredValue* owner = nullptr;
        std::size_t slot = 0;
    };

    void writeSeries(std::string_view name, const TimeSeries& series);
    void writeSingle(const Value& value);
    void begin(const Value& value);
    void beginObject(const Value& value);
    void beginSlot(const StructuredValue& owner, std::size_t slot);

    JsonWriter& json_;
    PrintBudget budget_{PrintBudget::anyDepth, 2};
    std::function<void(JsonWriter&, const Value&)> annotator_;
    std::vector<Level> levels_;
    std::unordered_set<std::uint64_t> described_;
    std::vector<Value> postponed_;
    std::unordered_map<const Type*, std::vector<std::string>> slotNames_;
};

/// "name = value" for each parameter, one to a line. Those without a value are shown only if `showsEmpty`.
std::string outputsText(const Elements& parameters, std::span<const Value> values, bool showsEmpty = true);
/// The same for watches.
std::string watchesText(std::span<const Watch> watches, std::span<const Value> values, bool showsEmpty);

/// The states and attributes of the objects among `values` and of those that they lead to, up to `most`
/// objects. Objects with neither states nor a value in any attribute are shown only if `showsBare`.
std::string objectsText(std::span<const Value> values, std::size_t most, bool showsBare = false);

} // namespace fumlvm
