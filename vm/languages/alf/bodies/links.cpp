#include "vm/languages/alf/bodies/links.h"

#include "vm/actions/actions.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/operators.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

/// One value for each of some ends, whatever their multiplicities, as the link actions take them.
struct LinkOperands {
    Operands values;    ///< For each end of the association.
    Operands positions; ///< The same.
    Operands given;
    std::vector<actions::EndData> ends;

    Operands interleaved() const {
        Operands all;
        for (std::size_t i = 0; i < values.size(); ++i)
            all.insert(all.end(), {values[i], positions[i]});
        return all;
    }
};

Register positionFor(Translation& t, const Element& end, const Argument& argument, bool creates) {
    if (!argument.index)
        return creates ? t.code.constant(Value::natural(Value::unlimited)) : t.code.empty();
    if (!end.flag("isOrdered"))
        throw Mistake{argument.index->offset, "type-mismatch",
                      fmt::format("the end '{}' is not ordered", end.label()),
                      "leave the index out, or declare it 'ordered'"};
    if (argument.index->type == t.library.unlimitedNatural)
        return argument.index->held;
    const Typed index = fitted(t, *argument.index, {t.library.integer}, "an index");
    return t.firstIndex == 1
               ? index.held
               : applyBinary(t, "+", index, {{t.library.natural}, t.code.constant(Value::integer(1))},
                             index.offset)
                     .held;
}

LinkOperands operandsFor(Translation& t, const Referent& association, const Element* open,
                         const Arguments& arguments, Offset offset, bool creates) {
    Candidate ends(*association.element, association.bindings);
    std::erase(ends.parameters, open);
    ends = choose(t, {ends}, arguments, offset);
    LinkOperands operands;
    for (std::size_t next = 0; const Element* end : association.element->refs("memberEnd")) {
        const Argument* argument = end == open ? nullptr : ends.matched[next++];
        if (end != open && !argument)
            throw Mistake{offset, "parameter-mismatch", fmt::format("the end '{}' is missing", end->label()),
                          "give a value for each end"};
        operands.ends.push_back({end});
        operands.values.push_back(argument ? fitted(t, argument->value, {ends.typingOf(*end).type},
                                                    fmt::format("the end '{}'", end->label()))
                                                 .held
                                           : t.code.empty());
        operands.positions.push_back(argument ? positionFor(t, *end, *argument, creates) : t.code.empty());
        if (argument)
            operands.given.push_back(operands.values.back());
    }
    return operands;
}

/// Where an end can have only one value, the new link replaces the one that has the same values at the
/// others.
void destroyRivals(Translation& t, const LinkOperands& link, Offset offset) {
    for (std::size_t i = 0; i < link.ends.size(); ++i) {
        if (multiplicityOf(*link.ends[i].end).upper != 1)
            continue;
        t.code.forEach(t.code.apply(offset, actions::readLink(link.ends, i), link.interleaved()),
                       [&](const Emitter::Turn& turn) {
                           LinkOperands rival = link;
                           rival.values[i] = turn.item;
                           std::ranges::fill(rival.positions, t.code.empty());
                           t.code.apply(offset, actions::destroyLink(link.ends), rival.interleaved());
                       });
    }
}

} // namespace

Typed readLinks(Translation& t, const Element& end, const Arguments& arguments, Offset offset) {
    const Element& association = *associationOf(end);
    const LinkOperands link = operandsFor(t, {&association}, &end, arguments, offset, false);
    const auto open = static_cast<std::size_t>(std::ranges::find(link.ends, &end, &actions::EndData::end) -
                                               link.ends.begin());
    const Register values = t.code.unlessEmpty(link.given, [&] {
        return t.code.apply(offset, actions::readLink(link.ends, open), link.interleaved());
    });
    return {typingOf(end), values, offset};
}

Typed changeLinks(Translation& t, const Referent& association, std::string_view operation,
                  const Arguments& arguments, Offset offset) {
    const Element& element = *association.element;
    if (!element.is(Metaclass::Association))
        throw Mistake{offset, "type-mismatch", fmt::format("'{}' is no association", element.label()),
                      "name one that 'assoc' defines"};
    if (operation == "clearAssoc") {
        if (arguments.size() != 1)
            throw Mistake{offset, "parameter-mismatch", "'clearAssoc' takes one object",
                          "name the one whose links are to go"};
        const Register object = fitted(t, load(t, arguments[0].place), {}, "clearAssoc").held;
        t.code.unlessEmpty(
            {object}, [&] { return t.code.apply(offset, actions::clearAssociation(element), {object}); });
    } else {
        const bool creates = operation == "createLink";
        const LinkOperands link = operandsFor(t, association, nullptr, arguments, offset, creates);
        t.code.unlessEmpty(link.given, [&] {
            if (creates)
                destroyRivals(t, link, offset);
            return t.code.apply(offset,
                                creates ? actions::createLink(link.ends) : actions::destroyLink(link.ends),
                                link.interleaved());
        });
    }
    return {{{}, noValue}, t.code.empty(), offset};
}

} // namespace fumlvm::alf
