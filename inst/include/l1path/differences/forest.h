// A forest that spans the fused groups of a graph.
#pragma once

#include <algorithm>

#include "l1path/differences/graph.h"

namespace l1path {

class Forest {
 public:
  // It starts with a tree for each component of the graph. The edges left over are spare.
  explicit Forest(const Graph& graph)
      : graph_(graph),
        edges_at_(graph.ground + 1),
        root_(graph.ground + 1),
        edge_above_(graph.ground + 1) {
    Components components(graph.ground + 1);
    for (int edge = 0; edge < graph.edges(); ++edge) {
      if (components.join(graph.from[edge], graph.to[edge])) {
        link(edge);
      } else {
        spare_.push_back(edge);
      }
    }
  }

  // These three hold from one traverse() to the next change.
  const Indices& order() const { return order_; }  // each vertex comes after its parent
  int root(int vertex) const { return root_[vertex]; }
  int edge_above(int vertex) const { return edge_above_[vertex]; }  // -1 for a root

  void link(int edge) {
    edges_at_[graph_.from[edge]].push_back(edge);
    edges_at_[graph_.to[edge]].push_back(edge);
  }

  // A spare edge across the cut takes its place, so the ends of a spare edge are always in one
  // tree.
  void cut(int edge) {
    for (const int end : {graph_.from[edge], graph_.to[edge]}) {
      edges_at_[end].erase(std::find(edges_at_[end].begin(), edges_at_[end].end(), edge));
    }
    if (spare_.empty()) return;
    traverse();
    const auto across = std::find_if(spare_.begin(), spare_.end(), [&](int other) {
      return root_[graph_.from[other]] != root_[graph_.to[other]];
    });
    if (across == spare_.end()) return;
    link(*across);
    spare_.erase(across);
  }

  // Breadth first. The ground is the root of its tree.
  void traverse() {
    order_.clear();
    std::fill(root_.begin(), root_.end(), -1);
    for (int root = graph_.ground; root >= 0; --root) {
      if (root_[root] >= 0) continue;
      visit(root, root, -1);
      for (Index next = length(order_) - 1; next < length(order_); ++next) {
        const int vertex = order_[next];
        for (const int edge : edges_at_[vertex]) {
          if (edge != edge_above_[vertex]) visit(graph_.other_end(edge, vertex), root, edge);
        }
      }
    }
  }

 private:
  void visit(int vertex, int root, int edge) {
    root_[vertex] = root;
    edge_above_[vertex] = edge;
    order_.push_back(vertex);
  }

  const Graph& graph_;
  std::vector<Indices> edges_at_;  // those of the forest
  Indices spare_;
  Indices order_;
  Indices root_;
  Indices edge_above_;
};

}  // namespace l1path
