// The rows of D that say size * (x[to] - x[from]), as the edges of a graph.
#pragma once

#include <limits>
#include <utility>

#include "l1path/core/types.h"

namespace l1path {

// One vertex for each component of x, and a last, the ground, which is always zero. An edge from
// the ground is a row of the identity.
struct Graph {
  Indices from;
  Indices to;
  Vector<double> size;  // positive
  int ground;

  int edges() const { return static_cast<int>(from.size()); }
  int other_end(int edge, int vertex) const { return from[edge] + to[edge] - vertex; }
};

// With a diagonal K'K: |K x - y|^2 = rest + the sum of mass * (x - level - target)^2.
struct GraphProblem {
  Graph graph;
  Vector<double> mass;  // positive
  Vector<double> target;
  double level;  // 0 if an edge touches the ground
  double rest;
};

// Union-find, with path halving.
class Components {
 public:
  explicit Components(Index vertices) : parent_(all_indices(vertices)) {}

  int of(int vertex) {
    while (parent_[vertex] != vertex) vertex = parent_[vertex] = parent_[parent_[vertex]];
    return vertex;
  }

  // The root of `kept` becomes that of both. False if they were one already.
  bool join(int kept, int other) {
    const int root = of(kept);
    return std::exchange(parent_[of(other)], root) != root;
  }

 private:
  Indices parent_;
};

// Makes x exactly equal across the edges that are not open, where rounding has left it nearly so. A
// zero stands for its whole group; failing that the value with most mass, which is known best.
inline void fuse(const Graph& graph, const std::vector<char>& is_open, const Vector<double>& mass,
                 double* x) {
  Components components(graph.ground + 1);
  const auto value = [&](int vertex) { return vertex == graph.ground ? 0 : x[vertex]; };
  const auto rank = [&](int vertex) {
    return value(vertex) == 0 ? std::numeric_limits<double>::infinity() : mass[vertex];
  };
  for (int edge = 0; edge < graph.edges(); ++edge) {
    if (is_open[edge] != 0) continue;
    int first = components.of(graph.from[edge]);
    int second = components.of(graph.to[edge]);
    if (rank(second) > rank(first)) std::swap(first, second);
    components.join(first, second);
  }
  for (int vertex = 0; vertex < graph.ground; ++vertex) x[vertex] = value(components.of(vertex));
}

}  // namespace l1path
