#pragma once

// Plain data as bytes, for shard files and for the way from one process to another.
//
// A number or enumeration is its bytes, little-endian. A container is its size in 64 bits, then its items.
// A structure is its members, as a function membersOf in the structure's namespace ties them.

#include "vm/support/diagnostic.h"

#include <bit>
#include <cstdint>
#include <optional>
#include <string_view>
#include <tuple>

namespace fumlvm {

static_assert(std::endian::native == std::endian::little);

// Shard files hold these, so any change needs a new shardFormatVersion.
// clang-format off
inline auto membersOf(Location& a) { return std::tie(a.file, a.line, a.element, a.id); }
inline auto membersOf(Related& a) { return std::tie(a.message, a.location); }
inline auto membersOf(Diagnostic& a) { return std::tie(a.severity, a.code, a.message, a.remedy, a.location, a.related); }
// clang-format on

/// A container whose items are written in one piece.
template <class T>
concept ScalarArray = requires(T array) { array.data(); } && std::is_scalar_v<typename T::value_type>;

class BinaryWriter {
public:
    template <class T>
    BinaryWriter& put(const T& value) {
        if constexpr (std::is_scalar_v<T>) {
            bytes.append(reinterpret_cast<const char*>(&value), sizeof(T));
        } else if constexpr (ScalarArray<T>) {
            put(std::uint64_t{value.size()});
            bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
        } else if constexpr (requires { value.size(); }) {
            put(std::uint64_t{value.size()});
            for (const auto& item : value)
                put(item);
        } else {
            // One list of members serves both directions, so it is not const. They are only read here.
            std::apply([this](const auto&... members) { (this->put(members), ...); },
                       membersOf(const_cast<T&>(value)));
        }
        return *this;
    }
    template <class T>
    BinaryWriter& put(const std::optional<T>& value) {
        return put(value.has_value()).put(value.value_or(T()));
    }
    template <class Key, class T>
    BinaryWriter& put(const std::pair<const Key, T>& entry) {
        return put(entry.first).put(entry.second);
    }

    std::string bytes;
};

class BinaryReader {
public:
    /// `damage` is thrown if the bytes end too soon. Both must outlive the reader.
    BinaryReader(std::string_view bytes, const Error& damage) : rest_(bytes), damage_(damage) {}

    template <class T>
    T get() {
        T value{};
        read(value);
        return value;
    }

private:
    template <class T>
    void read(T& value) {
        if constexpr (std::is_scalar_v<T>) {
            copy(&value, sizeof(T));
        } else if constexpr (ScalarArray<T>) {
            value.resize(size(sizeof value[0]));
            copy(value.data(), value.size() * sizeof value[0]);
        } else if constexpr (requires { typename T::key_type; }) {
            for (std::size_t left = size(1); left > 0; --left)
                read(value[get<typename T::key_type>()]);
        } else if constexpr (requires { value.size(); }) {
            for (std::size_t left = size(1); left > 0; --left)
                read(value.emplace_back());
        } else {
            std::apply([this](auto&... members) { (this->read(members), ...); }, membersOf(value));
        }
    }
    template <class T>
    void read(std::optional<T>& value) {
        const bool isPresent = get<bool>();
        read(value.emplace());
        if (!isPresent)
            value.reset();
    }

    std::size_t size(std::size_t bytesOfItem) {
        const auto count = get<std::uint64_t>();
        if (count > rest_.size() / bytesOfItem)
            throw Error(damage_);
        return count;
    }

    void copy(void* to, std::size_t count) {
        if (count > rest_.size())
            throw Error(damage_);
        rest_.remove_prefix(rest_.copy(static_cast<char*>(to), count));
    }

    std::string_view rest_;
    const Error& damage_;
};

} // namespace fumlvm
