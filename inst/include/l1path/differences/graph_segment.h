// A Segment (see homotopy/node.h) for total variation on a graph with a diagonal K'K: the fused
// lasso signal approximator (Hoefling 2010). Its columns are the edges, its x is z = D x, and minus
// its gradient is the dual u, a flow along the edges.
//
// An active edge carries the flow sign * lambda * w. The others join the vertices into groups, each
// with one value: the mean of its data less the flow that leaves. A spanning forest carries the
// rest of the flow, as in the network simplex method. So a line is a few sums over the graph, and
// is found afresh after every change.
#pragma once

#include "l1path/core/context.h"
#include "l1path/differences/forest.h"
#include "l1path/homotopy/node.h"
#include "l1path/problem/terms.h"

namespace l1path {

class GraphSegment {
 public:
  using Scalar = double;

  // The first weights of `terms` are those of the edges times their sizes, and are positive.
  GraphSegment(const GraphProblem& data, const Terms<double>& terms)
      : graph_(data.graph),
        data_(data),
        terms_(terms),
        forest_(graph_),
        active_(graph_.edges()),
        edge_(graph_.edges()),
        value_(graph_.ground + 1),
        is_open_(graph_.edges()),
        tied_signs_(graph_.edges()) {}

  const Terms<double>& terms() const { return terms_; }
  const ActiveSet& active() const { return active_; }
  double lambda() const { return lambda_; }

  bool insert(Member member) {
    forest_.cut(member.column);
    active_.insert(member);
    return true;
  }

  // Only an edge between two groups can take the wrong sign, so this closes no cycle.
  void remove(int edge) {
    forest_.link(edge);
    active_.remove(edge);
  }

  void solve() {
    forest_.traverse();
    const std::vector<Sums> below = subtree_sums();
    find_values(below);
    find_edges(below);
  }

  double end_value(int edge) const {
    return active_.contains(edge) ? graph_.size[edge] * edge_[edge].end : 0;
  }
  int end_sign(int edge) const { return edge_[edge].end_sign(); }
  double end_neg_gradient(int edge) const { return edge_[edge].end; }
  int entering_sign(int edge) const { return edge_[edge].end_sign(); }

  void leave_start() { move(next_event()); }
  void wait_for_event() { move(next_event()); }

  Members ties() {
    Members tied;
    for (int edge = 0; edge < graph_.edges(); ++edge) {
      tied_signs_[edge] = 0;
      for (const int sign : {1, -1}) {
        if (!is_tied({edge, sign})) continue;
        tied.push_back({edge, sign});
        tied_signs_[edge] |= bit(sign);
      }
    }
    return tied;
  }

  // Whatever is out of bounds at the end crosses at lambda = excess / closing. Ties are passed
  // over: the tie rule has settled them.
  Step<double> next_event() const {
    double next = 0;
    for (int edge = 0; edge < graph_.edges(); ++edge) {
      const Line& line = edge_[edge];
      const int side = line.end_sign();
      const bool is_active = active_.contains(edge);
      if (side == 0 || side == active_.sign(edge)) continue;
      if ((tied_signs_[edge] & bit(is_active ? -side : side)) != 0) continue;
      const double closing = (is_active ? 0 : terms_.weight[edge]) - side * line.slope;
      next = std::max(next, closing > 0 ? std::fabs(line.end) / closing : kInfinity);
    }
    next = std::min(next, std::nextafter(lambda_, 0.0));
    return {next, lambda_ - next};
  }

  bool move(const Step<double>& step) {
    bool support_shrank = false;
    for (const auto [edge, sign] : active_.members()) {
      const Line& line = edge_[edge];
      const bool was_moving = is_open_[edge] != 0 || sign * line.end_sign() > 0;
      is_open_[edge] = static_cast<char>(sign * line.at(step.lambda) > line.noise(step.lambda));
      support_shrank = support_shrank || (was_moving && is_open_[edge] == 0);
    }
    lambda_ = step.lambda;
    return support_shrank;
  }

  double l1_norm() const {
    double sum = 0;
    for (const auto [edge, sign] : active_.members()) {
      if (is_open_[edge] != 0) sum += terms_.weight[edge] * sign * edge_[edge].at(lambda_);
    }
    return sum;
  }
  double l1_rate() const { return discrepancy_curve().quadratic; }
  double discrepancy_after(const Step<double>& step) const {
    return discrepancy_curve().at(step.lambda);
  }

  Parabola<double> discrepancy_curve() const {
    Parabola<double> curve{data_.rest, 0, 0};
    for (int vertex = 0; vertex < graph_.ground; ++vertex) {
      const double misfit = value_[vertex].end - data_.target[vertex];
      curve.constant += data_.mass[vertex] * misfit * misfit;
      curve.quadratic += data_.mass[vertex] * value_[vertex].slope * value_[vertex].slope;
    }
    return curve;
  }

  // Its x is z and then the values of the vertices, and its multipliers are u.
  Node<double> node() const {
    Node<double> node;
    node.lambda = lambda_;
    node.l1_norm = l1_norm();
    node.discrepancy = discrepancy_curve().at(lambda_);
    for (int edge = 0; edge < graph_.edges(); ++edge) {
      const int sign = active_.sign(edge);
      const double here = edge_[edge].at(lambda_);
      if (is_open_[edge] != 0) node.x.push(edge, graph_.size[edge] * here);
      const double flow = sign != 0 ? sign * lambda_ * terms_.weight[edge] : here;
      node.multipliers.push_back(flow / graph_.size[edge]);
    }
    for (int vertex = 0; vertex < graph_.ground; ++vertex) {
      const double here = data_.level + value_[vertex].at(lambda_);
      if (here != 0) node.x.push(graph_.edges() + vertex, here);
    }
    return node;
  }

 private:
  // Two numbers this close, over the size of their terms, are tied.
  static constexpr double kTie = 32 * kEpsilon;

  // end + lambda * slope, with the sizes of the terms that were summed for each.
  struct Line {
    double end = 0;
    double slope = 0;
    double end_size = 0;
    double slope_size = 0;

    double at(double lambda) const { return end + lambda * slope; }
    double noise(double lambda) const { return kTie * (end_size + lambda * slope_size); }
    int end_sign() const { return std::fabs(end) > noise(0) ? sign_of(end) : 0; }

    Line& add(double factor, const Line& other) {
      end += factor * other.end;
      slope += factor * other.slope;
      end_size += std::fabs(factor) * other.end_size;
      slope_size += std::fabs(factor) * other.slope_size;
      return *this;
    }
  };

  // Over some vertices: their mass, and K'y less what the active edges take from them.
  struct Sums {
    double mass = 0;
    Line supply;
  };

  static int bit(int sign) { return sign > 0 ? 1 : 2; }

  bool is_tied(Member member) const {
    const auto [edge, sign] = member;
    if (active_.contains(edge)) return active_.sign(edge) == sign && is_open_[edge] == 0;
    const Line& flow = edge_[edge];
    const double bound = lambda_ * terms_.weight[edge];
    // A spare edge has no terms, and is never tied.
    return bound - sign * flow.at(lambda_) <= flow.noise(lambda_) + kTie * bound;
  }

  std::vector<Sums> subtree_sums() const {
    std::vector<Sums> sums(graph_.ground + 1);
    for (int vertex = 0; vertex < graph_.ground; ++vertex) {
      const double correlation = data_.mass[vertex] * data_.target[vertex];
      sums[vertex] = {data_.mass[vertex], {correlation, 0, std::fabs(correlation), 0}};
    }
    for (const auto [edge, sign] : active_.members()) {
      const Line flow{0, sign * terms_.weight[edge], 0, terms_.weight[edge]};
      sums[graph_.to[edge]].supply.add(-1, flow);
      sums[graph_.from[edge]].supply.add(1, flow);
    }
    for (auto vertex = forest_.order().rbegin(); vertex != forest_.order().rend(); ++vertex) {
      const int edge = forest_.edge_above(*vertex);
      if (edge < 0) continue;
      Sums& parent = sums[graph_.other_end(edge, *vertex)];
      parent.mass += sums[*vertex].mass;
      parent.supply.add(1, sums[*vertex].supply);
    }
    return sums;
  }

  void find_values(const std::vector<Sums>& below) {
    for (const int vertex : forest_.order()) {
      const int root = forest_.root(vertex);
      if (vertex != root) {
        value_[vertex] = value_[root];
      } else if (root != graph_.ground) {
        value_[vertex] = Line().add(1 / below[root].mass, below[root].supply);
      }
    }
  }

  // What a subtree does not use of its supply flows through the edge above it.
  void find_edges(const std::vector<Sums>& below) {
    for (int vertex = 0; vertex < graph_.ground; ++vertex) {
      const int edge = forest_.edge_above(vertex);
      if (edge < 0) continue;
      const int sign = graph_.to[edge] == vertex ? 1 : -1;
      edge_[edge] =
          Line().add(sign, below[vertex].supply).add(-sign * below[vertex].mass, value_[vertex]);
    }
    for (const int edge : active_.columns()) {
      edge_[edge] = Line().add(1, value_[graph_.to[edge]]).add(-1, value_[graph_.from[edge]]);
    }
  }

  const Graph& graph_;
  const GraphProblem& data_;
  const Terms<double>& terms_;
  Forest forest_;
  ActiveSet active_;
  std::vector<Line> edge_;     // z if it is active, and else u
  std::vector<Line> value_;    // x
  std::vector<char> is_open_;  // z is not zero at the current point
  Indices tied_signs_;         // a bit for each sign with which an edge was tied there
  double lambda_ = kInfinity;
};

// K has full rank.
inline Uniqueness uniqueness(const Context& /*context*/, GraphSegment& /*segment*/,
                             const Members& /*ties*/) {
  return Uniqueness::yes;
}

}  // namespace l1path
