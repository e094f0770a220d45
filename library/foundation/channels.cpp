// The packages Common and BasicInputOutput.

#include "library/foundation/packages.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <istream>
#include <ostream>

namespace fumlvm::foundation {
namespace {

/// The standard's status codes.
enum class StatusCode : std::int8_t { Normal = 0, NotOpen = -1, NoInput = -2, CannotConvert = -3 };

std::string_view descriptionOf(StatusCode code) {
    switch (code) {
    case StatusCode::NotOpen: return "Not open";
    case StatusCode::NoInput: return "No input";
    case StatusCode::CannotConvert: return "Cannot convert";
    case StatusCode::Normal: break;
    }
    return "Normal";
}

struct Channel {
    std::string_view name;
    bool isOpen = true;
    StatusCode status = StatusCode::Normal; ///< Of the last operation that can fail.
    std::string line;                       ///< Read from the stream, so that it can be peeked at.
    std::size_t consumed = 0;
};

struct StandardChannels final : LibraryState {
    Channel input{"StandardInput"};
    Channel output{"StandardOutput"};

    void restart() override { *this = {}; }
};

/// One operation on a standard channel.
struct Request {
    Call& call;
    Channel& channel;
    const Element& statusType;

    /// The operation's own argument, which comes last whether or not there is a target.
    std::size_t argument() const { return call.size() - 1; }

    Value statusValue() const {
        Value status = DataValue::make(call.heap(), call.world().locus().typeOf(statusType));
        const std::span<Value> slots = status.as<DataValue>().slots();
        slots[0] = Value::string(call.heap(), fmt::format("{}Channel", channel.name));
        slots[1] = Value::integer(static_cast<int>(channel.status));
        slots[2] = Value::string(call.heap(), descriptionOf(channel.status));
        return status;
    }

    /// Gives the errorStatus, as that result, unless all is well.
    void report(StatusCode code, std::size_t result) const {
        channel.status = code;
        if (code != StatusCode::Normal)
            call.result(result) = statusValue();
    }

    void write(const Value& value, std::string_view ending = {}) const {
        writeValue(call, value, ending);
        report(channel.isOpen ? StatusCode::Normal : StatusCode::NotOpen, 0);
    }

    /// What is left of the current line, with its line break; empty at the end of the input.
    std::string_view unread() const {
        World& world = call.world();
        ++world.outsideCalls;
        if (channel.consumed == channel.line.size() && world.input) {
            if (world.output)
                world.output->flush();
            channel.consumed = 0;
            channel.line.clear();
            if (std::getline(*world.input, channel.line) && !world.input->eof())
                channel.line += '\n';
        }
        return std::string_view(channel.line).substr(channel.consumed);
    }
};

/// A value that was found at the start of the input, and how many bytes it took.
struct Reading {
    Value value;
    std::size_t length = 0;
};

using Scanner = Reading (*)(Heap&, std::string_view);

Reading scanCharacter(Heap& heap, std::string_view text) {
    return {Value::string(heap, text.substr(0, characterLength(text))), characterLength(text)};
}

Reading peekAtCharacter(Heap& heap, std::string_view text) {
    return {scanCharacter(heap, text).value, 0};
}

Reading scanLine(Heap& heap, std::string_view text) {
    std::string_view line = text;
    for (const char ending : {'\n', '\r'})
        if (line.ends_with(ending))
            line.remove_suffix(1);
    return {Value::string(heap, line), text.size()};
}

/// A sign, if there is one, and all that follows it of these characters.
std::string_view leadingNumber(std::string_view text, std::string_view characters) {
    return text.substr(0, text.find_first_not_of(characters, text[0] == '-' || text[0] == '+' ? 1 : 0));
}

Reading scanInteger(Heap& /*heap*/, std::string_view text) {
    text = leadingNumber(text, "0123456789");
    const std::optional<std::int64_t> number = parseInteger(text);
    return {number ? Value::integer(*number) : Value(), text.size()};
}

Reading scanReal(Heap& /*heap*/, std::string_view text) {
    std::size_t length = leadingNumber(text, "0123456789.").size();
    if (length + 1 < text.size() && (text[length] == 'e' || text[length] == 'E'))
        if (const std::string_view exponent = leadingNumber(text.substr(length + 1), "0123456789");
            parseInteger(exponent))
            length += 1 + exponent.size();
    const std::optional<double> number = parseReal(text.substr(0, length));
    return {number ? Value::real(*number) : Value(), length};
}

Reading scanNatural(Heap& heap, std::string_view text) {
    if (text[0] == '*')
        return {Value::natural(Value::unlimited), 1};
    const auto [number, length] = scanInteger(heap, text);
    return {number.empty() || number.asInteger() < 0 ? Value() : Value::natural(number.asInteger()), length};
}

Reading scanBoolean(Heap& /*heap*/, std::string_view text) {
    for (const std::string_view word : {"true", "false"})
        if (toLower(text.substr(0, word.size())) == word)
            return {Value::boolean(word == "true"), word.size()};
    return {};
}

/// Gives the value as one of two results, and the errorStatus as the other.
void readInto(const Request& request, Scanner scan, std::size_t result) {
    StatusCode code = request.channel.isOpen ? StatusCode::NoInput : StatusCode::NotOpen;
    if (request.channel.isOpen && !request.unread().empty()) {
        const auto [value, length] = scan(request.call.heap(), request.unread());
        code = value.empty() ? StatusCode::CannotConvert : StatusCode::Normal;
        request.channel.consumed += value.empty() ? 0 : length;
        request.call.result(result) = value;
    }
    request.report(code, 1 - result);
}

template <Scanner Scan>
void readText(const Request& request) {
    readInto(request, Scan, 0);
}

template <Scanner Scan>
void readAfterBlanks(const Request& request) {
    while (request.channel.isOpen && !request.unread().empty() && trim(request.unread().substr(0, 1)).empty())
        ++request.channel.consumed;
    readInto(request, Scan, 0);
}

void writeLine(const Request& request) {
    request.write(request.call.single(request.argument()), "\n");
}

void writeAsIs(const Request& request) {
    request.write(request.call.single(request.argument()));
}

template <bool IsOpen>
void setOpen(const Request& request) {
    request.channel.isOpen = IsOpen;
    request.channel.status = StatusCode::Normal;
}

struct ChannelOperation {
    std::string_view owner;
    std::string_view name;
    std::string_view signature;
    void (*body)(const Request&) = nullptr; ///< Null if no standard channel has the operation.
};

constexpr ChannelOperation channelOperations[] = {
    {"Channel", "getName", "return ReturnResult: String",
     [](const Request& r) { r.call.result() = Value::string(r.call.heap(), r.channel.name); }},
    {"Channel", "open", "out errorStatus: Status[0..1]", setOpen<true>},
    {"Channel", "close", "out errorStatus: Status[0..1]", setOpen<false>},
    {"Channel", "isOpen", "return ReturnResult: Boolean",
     [](const Request& r) { r.call.result() = Value::boolean(r.channel.isOpen); }},
    {"Channel", "getStatus", "return ReturnResult: Status",
     [](const Request& r) { r.call.result() = r.statusValue(); }},
    {"InputChannel", "hasMore", "return ReturnResult: Boolean",
     [](const Request& r) { r.call.result() = Value::boolean(r.channel.isOpen && !r.unread().empty()); }},
    {"InputChannel", "read", "out value[0..1], out errorStatus: Status[0..1]", readText<scanCharacter>},
    {"InputChannel", "peek", "out value[0..1], out errorStatus: Status[0..1]", readText<peekAtCharacter>},
    {"OutputChannel", "write", "value, out errorStatus: Status[0..1]", writeAsIs},
    {"OutputChannel", "isFull", "return ReturnResult: Boolean",
     [](const Request& r) { r.call.result() = Value::boolean(false); }},
    {"TextInputChannel", "readCharacter", "return ReturnResult: String[0..1], out errorStatus: Status[0..1]",
     readText<scanCharacter>},
    {"TextInputChannel", "peekCharacter",
     "return OwnedParameter: String[0..1], out errorStatus: Status[0..1]", readText<peekAtCharacter>},
    {"TextInputChannel", "readLine", "return ReturnResult: String, out errorStatus: Status[0..1]",
     readText<scanLine>},
    {"TextInputChannel", "readInteger", "return ReturnResult: Integer[0..1], out errorStatus: Status[0..1]",
     readAfterBlanks<scanInteger>},
    {"TextInputChannel", "readReal", "return ReturnResult: Real[0..1], out errorStatus: Status[0..1]",
     readAfterBlanks<scanReal>},
    {"TextInputChannel", "readBoolean", "return ReturnResult: Boolean[0..1], out errorStatus: Status[0..1]",
     readAfterBlanks<scanBoolean>},
    {"TextInputChannel", "readUnlimitedNatural",
     "return ReturnResult: UnlimitedNatural[0..1], out errorStatus: Status[0..1]",
     readAfterBlanks<scanNatural>},
    {"TextOutputChannel", "writeString", "value: String, out errorStatus: Status[0..1]", writeAsIs},
    {"TextOutputChannel", "writeLine", "value: String, out errorStatus: Status[0..1]", writeLine},
    {"TextOutputChannel", "writeNewLine", "out errorStatus: Status[0..1]",
     [](const Request& r) { r.write(Value::string(r.call.heap(), "\n")); }},
    {"TextOutputChannel", "writeInteger", "value: Integer, out errorStatus: Status[0..1]", writeAsIs},
    {"TextOutputChannel", "writeReal", "value: Real, out errorStatus: Status[0..1]", writeAsIs},
    {"TextOutputChannel", "writeBoolean", "value: Boolean, out errorStatus: Status[0..1]", writeAsIs},
    {"TextOutputChannel", "writeUnlimitedNatural", "value: UnlimitedNatural, out errorStatus: Status[0..1]",
     writeAsIs},
    {"ActiveChannel", "register", "listener: Listener"},
    {"ActiveChannel", "unregister", "listener: Listener"},
};

constexpr std::string_view inputOutput = "FoundationalModelLibrary::BasicInputOutput";

struct ChannelTypes {
    const Element& status;
    const Element& input;
    const Element& output;
};

void perform(const ChannelOperation& operation, const ChannelTypes& types, Call& call) {
    auto& channels = call.world().state<StandardChannels>();
    const bool isInput = isInstanceOf(call.single(0), types.input);
    if (!operation.body || !(isInput || isInstanceOf(call[0], types.output)))
        throw Error("unsupported",
                    fmt::format("{} has no method for {}::{}", describeKind(call[0]), operation.owner,
                                operation.name),
                    "redefine the operation in its class, or use a standard channel");
    operation.body({call, isInput ? channels.input : channels.output, types.status});
}

const Element& addCommon(Registry& registry) {
    constexpr std::string_view common = "FoundationalModelLibrary::Common";
    registry.addPackage(common, "Common");
    registry.addType({common, "Notification", Metaclass::Signal, {}, {}, "content[0..1]"});
    registry.addType({common, "Listener", Metaclass::Class});
    return registry.addType({common,
                             "Status",
                             Metaclass::DataType,
                             {},
                             {},
                             "context: String, code: Integer, description: String"});
}

ChannelTypes addChannelTypes(Registry& registry) {
    const Element& status = addCommon(registry);
    registry.addPackage(inputOutput, "BasicInputOutput");
    const auto add = [&](std::string_view name, std::string_view general) -> const Element& {
        return registry.addType({inputOutput, name, Metaclass::Class, {}, general});
    };
    add("Channel", {});
    add("ActiveChannel", "Channel");
    add("InputChannel", "Channel");
    add("OutputChannel", "Channel");
    add("TextInputChannel", "InputChannel");
    add("TextOutputChannel", "OutputChannel");
    return {status, add("StandardInputChannel", "TextInputChannel"),
            add("StandardOutputChannel", "TextOutputChannel")};
}

constexpr Function printFunctions[] = {
    {"Print", "value[0..*]", "print", "Writes any value.", [](Call& call) { writeValue(call, call[0]); }},
    {"PrintLine", "value[0..*]", "println", "Writes any value and a line break.",
     [](Call& call) { writeValue(call, call[0], "\n"); }},
    {"NewLine",
     {},
     "println",
     "Writes a line break.",
     [](Call& call) { writeValue(call, Value::string(call.heap(), "\n")); }},
};

} // namespace

void writeValue(const Call& call, const Value& value, std::string_view ending) {
    World& world = call.world();
    if (!world.output || !world.state<StandardChannels>().output.isOpen)
        return;
    writePlainText(value, [&](std::string_view piece) { *world.output << piece; });
    *world.output << ending;
}

void addInputOutput(Registry& registry) {
    const ChannelTypes types = addChannelTypes(registry);
    registry.addSingleton(types.input);
    registry.addSingleton(types.output);
    for (const ChannelOperation& operation : channelOperations)
        registry.addFunction(
            {.owner = fmt::format("{}::{}", inputOutput, operation.owner),
             .name = operation.name,
             .signature = operation.signature,
             .native = {[&operation, types](Call& call) { perform(operation, types, call); }}});

    const auto writeALine = [&status = types.status](Call& call) {
        writeLine({call, call.world().state<StandardChannels>().output, status});
    };
    const auto readALine = [&status = types.status](Call& call) {
        readInto({call, call.world().state<StandardChannels>().input, status}, scanLine, 1);
    };
    registry.addFunction({inputOutput,
                          "WriteLine",
                          "value: String, out errorStatus: Status[0..1]",
                          {},
                          {},
                          "Writes a line to the standard output.",
                          {writeALine}});
    registry.addFunction({inputOutput,
                          "ReadLine",
                          "out errorStatus: Status[0..1], return result: String",
                          {},
                          {},
                          "Reads a line from the standard input.",
                          {readALine}});
    addFunctions(registry, "Expressions::Output", "Expressions-Output", printFunctions);
}

} // namespace fumlvm::foundation
