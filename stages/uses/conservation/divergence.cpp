#include "uses/conservation/divergence.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/numerics/counting.hpp"

namespace jetflow::conservation {
namespace {

/// Each round moves one more derivative across a product.
constexpr int most_rounds = 2 * limits::order;

constexpr std::size_t most_pieces = 4000;
constexpr std::size_t most_lifted_pieces = 20'000;
constexpr int highest_constant_degree = 12;

/// Guesses the products whose derivative along an axis has a given term.
class Antiderivatives {
 public:
  Antiderivatives(JetAlgebra& algebra, int axis) : algebra_(&algebra), axis_(axis) {}

  std::vector<Powers> of(const Powers& term) const {
    std::vector<Powers> guesses;
    const int axes = algebra_->space().independent_count();
    const std::vector<int> columns = algebra_->columns_in(single(term));
    if (columns.empty() || columns.back() < axes)
      guesses.push_back(symbolic::times(term, {{algebra_->atom_at(axis_), 1}}));
    for (const int column : columns) {
      if (column < axes) continue;
      Derivative lower = algebra_->derivative_at(column);
      const auto place = std::ranges::find(lower.by, axis_);
      if (place == lower.by.end()) continue;
      lower.by.erase(place);
      add_guesses(term, algebra_->atom_at(algebra_->column_of(lower)), guesses);
    }
    for (int atom = 0, count = algebra_->atom_count(); atom < count; ++atom) {
      const bool is_power = algebra_->kind(atom) == symbolic::Atom::Kind::sum ||
                            algebra_->kind(atom) == symbolic::Atom::Kind::exponential;
      if (algebra_->traits(atom).column < 0 && (!is_power || term.contains(atom))) add_guesses(term, atom, guesses);
    }
    return guesses;
  }

 private:
  /// term · a / t, for each term t of D a that divides it.
  void add_guesses(const Powers& term, int atom, std::vector<Powers>& guesses) const {
    const auto is_present = [&](const auto& factor) {
      const auto own = term.find(factor.first);
      if (own == term.end()) return false;
      return algebra_->kind(factor.first) == symbolic::Atom::Kind::exponential || own->second / factor.second >= 1;
    };
    for (const auto& part : algebra_->total(axis_).of_atom(atom)) {
      const Powers divisor = algebra_->varying(part.first);
      if (std::ranges::all_of(divisor, is_present))
        guesses.push_back(symbolic::times(symbolic::times(term, divisor, -1), {{atom, 1}}));
    }
  }

  JetAlgebra* algebra_;
  int axis_;
};

std::vector<Column> columns_of(const std::vector<Piece>& pieces) {
  std::vector<Column> columns;
  columns.reserve(pieces.size());
  for (const Piece& piece : pieces) columns.push_back({{0, piece.divergence}});
  return columns;
}

Identity identity_of(const std::vector<Piece>& pieces, Dependence shares) {
  Identity identity{{}, std::move(shares)};
  for (const Share& share : identity.shares) identity.pieces.push_back(pieces[share.column]);
  return identity;
}

/// The symbolic constants in the pieces, with the roots of them that occur.
std::vector<Powers> constants_in(JetAlgebra& algebra, const std::vector<Piece>& pieces) {
  std::set<Powers> factors;
  const auto take = [&](const Terms& terms) {
    for (const auto& term : terms) {
      for (const auto& [atom, exponent] : term.first) {
        const JetAlgebra::Traits& traits = algebra.traits(atom);
        if (!traits.columns.empty() || traits.measurement ||
            (algebra.kind(atom) == symbolic::Atom::Kind::sum && exponent == std::round(exponent)))
          continue;
        factors.insert(Powers{{atom, 1}});
        if (exponent != std::round(exponent)) factors.insert(Powers{{atom, exponent - std::floor(exponent)}});
      }
    }
  };
  for (const Piece& piece : pieces) {
    Powers denominator;
    algebra.add_denominators(piece.divergence, denominator);
    take(algebra.reduced(piece.divergence));
    take(algebra.reduced(single(denominator)));
  }
  return {factors.begin(), factors.end()};
}

}  // namespace

std::optional<Identity> integrated(JetAlgebra& algebra, const std::vector<Piece>& given, const std::vector<int>& axes) {
  std::vector<Piece> found;
  std::set<Powers> seen;
  std::set<std::pair<int, Powers>> tried;
  std::vector<Piece> latest = given;
  const auto add_antiderivatives = [&](const Powers& term) {
    if (!seen.insert(term).second) return;
    for (const int axis : axes) {
      for (const Powers& guess : Antiderivatives(algebra, axis).of(term)) {
        if (tried.emplace(axis, guess).second) latest.push_back({axis, guess, algebra.total(axis)(single(guess))});
      }
    }
  };
  for (int round = 0; round < most_rounds && !latest.empty(); ++round) {
    for (const Piece& piece : std::exchange(latest, {})) {
      for (const auto& term : piece.divergence) add_antiderivatives(algebra.varying(term.first));
    }
    found.insert(found.end(), latest.begin(), latest.end());
    if (found.size() > most_pieces) break;
    // Where there is a choice, the earlier pieces are used.
    std::ranges::stable_sort(found, {}, [&](const Piece& piece) {
      return std::pair(algebra.order_of(piece.powers), std::ranges::find(axes, piece.axis) - axes.begin());
    });
    std::vector<Piece> pieces = found;
    pieces.insert(pieces.end(), given.begin(), given.end());
    std::vector<Dependence> all = dependences(algebra, columns_of(pieces));
    if (!all.empty() && all.back().back().column + 1 == std::ssize(pieces))
      return identity_of(pieces, std::move(all.back()));
  }
  return std::nullopt;
}

std::optional<Identity> for_all_constants(JetAlgebra& algebra, const Identity& identity) {
  const std::vector<Powers> constants = constants_in(algebra, identity.pieces);
  if (constants.empty()) return identity;
  const int count = static_cast<int>(constants.size());
  // No part of the pieces makes an identity, so any dependence among their multiples is the one that is sought.
  std::vector<Piece> pieces;
  for (int degree = 0; degree <= highest_constant_degree; ++degree) {
    if (monomial_count(count, degree) * identity.pieces.size() > most_lifted_pieces) break;
    for (const MultiIndex& factors : multi_indices(count, degree, degree)) {
      Powers product;
      for (const int factor : factors) product = symbolic::times(product, constants[factor]);
      for (const auto& [axis, powers, divergence] : identity.pieces)
        pieces.push_back({axis, symbolic::times(powers, product), algebra.product(single(product), divergence)});
    }
    for (Dependence& shares : dependences(algebra, columns_of(pieces), Constants::symbolic)) {
      if (shares.size() >= identity.pieces.size()) return identity_of(pieces, std::move(shares));
    }
  }
  return std::nullopt;
}

}  // namespace jetflow::conservation
