#include "tools/debug/breakpoints.h"

#include "tools/debug/places.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm::debug {
namespace {

struct Placing {
    Elements places;
    std::string_view condition;
};

/// A name may hold " if " too, so this takes the longest that the model has.
Placing placingIn(const Model& model, std::string_view text) {
    constexpr std::string_view separator = " if ";
    for (std::size_t end = text.size();;) {
        try {
            return {placesNamed(model, trim(text.substr(0, end))),
                    trim(text.substr(std::min(end + separator.size(), text.size())))};
        } catch (const Error&) {
            end = end == 0 ? std::string_view::npos : text.rfind(separator, end - 1);
            if (end == std::string_view::npos)
                throw;
        }
    }
}

std::string describePlaces(const Elements& places) {
    const Element& first = *places.front();
    const std::string line = lineText(first);
    return fmt::format("{}{}{}", placeText(first), line.empty() ? "" : " (" + line + ")",
                       places.size() > 1 ? fmt::format(" and {} more", places.size() - 1) : "");
}

} // namespace

double secondsAt(Pass& pass, std::string_view text) {
    const Value value = pass.evaluate(std::string(text), 0);
    double seconds = 0;
    if (const std::optional<Quantity> time = quantityIn(value))
        seconds = time->convertTo("s").value().x();
    else if (value.is(ValueKind::Integer) || value.is(ValueKind::Real))
        seconds = value.is(ValueKind::Real) ? value.asReal() : static_cast<double>(value.asInteger());
    else
        throw Error("bad-input", fmt::format("'{}' is {}, and no time", text, describeKind(value)),
                    "give seconds, or a quantity such as 5 min");
    if (seconds < 0 || !std::isfinite(seconds + pass.stop().moment.time))
        throw Error("bad-input",
                    fmt::format("the time '{}' is {}", text, seconds < 0 ? "negative" : "too large"),
                    seconds < 0 ? "'back' and 'reverse' go backwards" : "");
    return seconds;
}

const Breakpoint& Breakpoints::add(Debuggee& debuggee, Pass& pass, std::string_view text) {
    Breakpoint made{made_ + 1};
    if (text.starts_with("at ")) {
        made.time = secondsAt(pass, trim(text.substr(3)));
        made.description = fmt::format("at {:.15g} s", *made.time);
    } else if (text.starts_with("if ")) {
        Condition& condition =
            made.condition.emplace(debuggee, pass, std::string(trim(text.substr(3))), Elements());
        made.held = condition.holds(pass).value_or(false);
        made.description = fmt::format("when {} comes true", condition.text());
    } else {
        const auto [places, condition] = placingIn(debuggee.compiler.model(), text);
        made.places = {places.begin(), places.end()};
        made.description = describePlaces(places);
        if (!condition.empty())
            made.description +=
                " if " + made.condition.emplace(debuggee, pass, std::string(condition), places).text();
        if (!isAnyCompiled(debuggee.launch.program(), places))
            made.description += fmt::format(", which '{}' does not lead to", debuggee.setup.entry.label());
    }
    ++made_;
    return all_.emplace_back(std::move(made));
}

void Breakpoints::remove(std::size_t number) {
    if (std::erase_if(all_, [&](const Breakpoint& each) { return each.number == number; }) == 0)
        throw Error("bad-input", fmt::format("there is no breakpoint {}", number), "'break' lists them");
}

bool Breakpoints::isHit(Breakpoint& breakpoint, Pass& pass) const {
    const Stop& stop = pass.stop();
    if (breakpoint.time)
        return isAfter(*breakpoint.time, time_) && !isAfter(*breakpoint.time, stop.moment.time);
    if (breakpoint.places.empty()) {
        const bool held = breakpoint.held;
        breakpoint.held = breakpoint.condition->holds(pass).value_or(held);
        return breakpoint.held && !held;
    }
    // A state is hit as it is entered, and a decision once, as it fires.
    return stop.kind != Stop::Kind::Exit && stop.kind != Stop::Kind::Choice &&
           breakpoint.places.contains(stop.element) &&
           (!breakpoint.condition || breakpoint.condition->holds(pass).value_or(false));
}

std::optional<Hit> Breakpoints::check(Pass& pass) {
    std::optional<Hit> first;
    for (Breakpoint& breakpoint : all_) {
        try {
            if (isHit(breakpoint, pass) && !first)
                first = {breakpoint.number};
        } catch (const Error& error) {
            // A condition without a place would fault at every stop from here on.
            const bool isNews = !breakpoint.places.empty() || !std::exchange(breakpoint.held, true);
            if (isNews && !first)
                first = {breakpoint.number, error.diagnostic()};
        }
    }
    time_ = pass.stop().moment.time;
    return first;
}

void Breakpoints::restart() {
    time_ = 0;
    for (Breakpoint& breakpoint : all_)
        breakpoint.held = false;
}

std::optional<double> Breakpoints::nextTime() const {
    std::optional<double> next;
    for (const Breakpoint& breakpoint : all_)
        if (breakpoint.time && isAfter(*breakpoint.time, time_) && (!next || breakpoint.time < next))
            next = breakpoint.time;
    return next;
}

} // namespace fumlvm::debug
