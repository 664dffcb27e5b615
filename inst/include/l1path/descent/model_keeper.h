// Keeps the quadratic model for Newton's steps: which kind it is, and when it is made anew. Each
// costly choice waits until doing without it has cost as much. Costs are in numbers read.
#pragma once

#include "l1path/descent/model_solver.h"

namespace l1path {

template <class Penalty>
class ModelKeeper {
 public:
  ModelKeeper(const Context& context, const DescentProblem& problem, const WorkingUnknowns& working,
              Work& work)
      : context_(context),
        problem_(problem),
        working_(working),
        work_(work),
        preconditioner_(context),
        wants_gram_(problem.K.storage() == Storage::dense) {}

  bool is_stored() const { return is_stored_; }
  const Curvature& curvature() const { return *curvature_; }

  // A step that a fresh curvature might have saved: two products, and the loss. A quadratic loss
  // needs it only if floats fall short.
  void note_extra_step() {
    constexpr double kLossCost = 20;  // a row, mostly for its exponential
    if (is_shared_) static_cast<SharedGramModel&>(*model_).use_doubles();
    wasted_ += 2 * working_.entries() + kLossCost * static_cast<double>(problem_.predictor_size());
  }

  // Floats and learning are shortcuts. A solve that drags on does without them, and so do all
  // solves once a few have.
  void begin_solve() { is_careful_ = slow_solves_ >= kMostSlowSolves; }
  void take_care() {
    if (!std::exchange(is_careful_, true)) ++slow_solves_;
  }

  // A solve drags on. Where a loss bends down, only learning can correct its overstated curvature.
  void note_slow_step() {
    if (!problem_.loss.is_irregular()) return take_care();
    wants_gram_ = relies_on_learning_ = true;
  }
  bool relies_on_learning() const { return relies_on_learning_; }

  // A stored H keeps its old curvature, and learns from each step, while steps make good progress
  // and few are wasted.
  void expand_at(const Point& point, bool is_progressing) {
    const bool stores = should_store();
    const bool is_stale = model_ && !problem_.loss.is_quadratic() &&
                          (!stores || !is_progressing || wasted_ > cost_of_renewing() ||
                           (is_careful_ && !was_careful_));
    if (!model_ || is_stale || stores != is_stored_ || (stores && shares()) != is_shared_) {
      renew(point.predictor, stores);
    } else if (is_stored_ && !problem_.loss.is_quadratic() && !is_careful_) {
      learn(point);
    }
    was_careful_ = is_careful_;
    model_->extend();
    model_->expand_at(point);
    last_x_ = point.x;
    last_gradient_ = point.neg_gradient;
  }

  // `x` is that of the point, and `guess` a step to try first, or empty.
  Vector<double> minimizer(Vector<double> x, const Vector<double>& guess,
                           const WorkingPenalty<Penalty>& penalty, double tolerance) {
    // Passes through K give up sooner, so that the question of storing H comes up again.
    constexpr int kMostStoredPasses = 200;
    constexpr int kMostColumnPasses = 40;
    ModelSolver<Penalty> solver(context_, *model_, preconditioner_, penalty, x, work_);
    solver.try_guess(guess);
    const bool is_done =
        solver.run(pass_, tolerance, is_stored_ ? kMostStoredPasses : kMostColumnPasses);
    const double cost_of_factor = std::pow(static_cast<double>(working_.size()), 3) / 6;
    unfinished_ = is_done ? solver.reads() : unfinished_ + solver.reads();
    if (!is_done && unfinished_ > cost_of_storing() + cost_of_factor) wants_gram_ = true;
    if (!is_done && is_shared_) has_shared_in_vain_ = true;
    return minimizer_ = std::move(x);
  }

 private:
  static constexpr int kMostSlowSolves = 4;  // the null model, solved to rounding, may be two

  // Blocks bring their columns into all classes, so those can share one Gram matrix. Its factor is
  // only rough, so once a solve has failed to end, the whole of H is stored while it fits.
  bool shares() const {
    return std::is_same_v<typename Penalty::Span, Range> && problem_.loss.classes() > 1 &&
           problem_.loss.is_quadratic() && problem_.loss.has_alike_classes() &&
           !(has_shared_in_vain_ && fits(working_.size()));
  }

  // H is stored for dense columns, unless they far outnumber the rows; and for sparse ones once the
  // lack of a factor has cost more than H would.
  bool should_store() const {
    constexpr Index kAlwaysCheap = 1000;  // however few the rows
    const Index size = working_.size() / (shares() ? problem_.loss.classes() : 1);
    return wants_gram_ && fits(size) &&
           size <= std::max(2 * problem_.predictor_size(), kAlwaysCheap);
  }

  bool fits(Index size) const {
    constexpr Index kLargest = 4000;      // 128 MB, and as much again for the factor
    constexpr double kBytesAnEntry = 20;  // with room to grow by half on each side
    return size <= kLargest &&
           kBytesAnEntry * static_cast<double>(size * size) <= context_.max_bytes;
  }

  // What H has learned is lost too.
  double cost_of_renewing() const {
    constexpr double kWithLessons = 20;  // 4 took up to twice the steps, and 1,000 saved no more
    return (relies_on_learning_ ? kWithLessons : 1) * cost_of_storing();
  }

  double cost_of_storing() const {
    constexpr double kDenseSpeed = 6;   // a product of many dense columns uses each read often
    constexpr double kColumnCost = 12;  // a row, to expand a column and apply the curvature to it
    constexpr double kPackingCost = 3;  // the same if the curvature is a weight for each row
    const double speed = problem_.K.storage() == Storage::dense ? kDenseSpeed : 1;
    const bool is_packed = speed > 1 && curvature_->is_by_rows();
    const double of_column = is_packed
                                 ? kPackingCost * static_cast<double>(problem_.K.rows())
                                 : kColumnCost * static_cast<double>(problem_.predictor_size());
    return static_cast<double>(working_.size()) * (working_.entries() / 2 / speed + of_column);
  }

  // With blocks a coordinate pass must take apart their Hessians again, which pays only where the
  // curvature is overstated.
  void learn(const Point& point) {
    const Index size = model_->size();
    const bool has_moved_others = !view(point.x).tail(length(point.x) - size).isZero(0);
    constexpr bool kHasBlocks = std::is_same_v<typename Penalty::Span, Range>;
    if ((kHasBlocks && !problem_.loss.is_irregular()) || has_moved_others) return;
    if (kHasBlocks) pass_.forget_hessians();
    // The model has followed a step that was taken as it gave it.
    Vector<double> expected;
    if (view(point.x).head(size) == view(minimizer_)) {
      expected = model_->neg_gradient(all_indices(size));
      view(expected) = view(last_gradient_) - view(expected);
    }
    view(last_x_) = view(point.x).head(size) - view(last_x_);
    view(last_gradient_) -= view(point.neg_gradient).head(size);
    static_cast<GramModel&>(*model_).learn(last_x_, last_gradient_, std::move(expected));
  }

  // Floats halve the cost of a large H. A quadratic loss would pay for them with a second step.
  Precision wanted_precision() const {
    constexpr double kLeastCost = 2e5;
    const bool pays = problem_.K.storage() == Storage::dense && !problem_.loss.is_quadratic() &&
                      cost_of_storing() > kLeastCost;
    return pays && !is_careful_ ? Precision::floats : Precision::doubles;
  }

  void renew(const Vector<double>& predictor, bool stores) {
    model_.reset();
    pass_.forget_hessians();
    curvature_ = problem_.loss.curvature(predictor);
    const bool was_shared = std::exchange(is_shared_, stores && shares());
    if (was_shared != is_shared_) preconditioner_.forget_factor();
    if (is_shared_) {
      model_ = std::make_unique<SharedGramModel>(context_, problem_, working_, *curvature_);
    } else if (stores) {
      model_ = std::make_unique<GramModel>(context_, problem_, working_, *curvature_,
                                           wanted_precision());
    } else {
      model_ = std::make_unique<ColumnModel>(context_, problem_, working_, *curvature_);
      preconditioner_.forget_factor();
    }
    is_stored_ = stores;
    wasted_ = 0;
  }

  const Context& context_;
  const DescentProblem& problem_;
  const WorkingUnknowns& working_;
  Work& work_;
  std::unique_ptr<Curvature> curvature_;
  std::unique_ptr<QuadraticModel> model_;
  CoordinatePass<Penalty> pass_;
  Preconditioner preconditioner_;
  Vector<double> last_x_;  // where the model was last expanded
  Vector<double> last_gradient_;
  Vector<double> minimizer_;  // of that model
  bool is_careful_ = false;
  bool was_careful_ = false;  // at the last expansion
  int slow_solves_ = 0;
  bool wants_gram_;
  bool relies_on_learning_ = false;
  bool is_stored_ = false;
  bool is_shared_ = false;
  bool has_shared_in_vain_ = false;
  double wasted_ = 0;      // the cost of steps that a new curvature would have saved
  double unfinished_ = 0;  // that of the solves since one last reached its tolerance
};

}  // namespace l1path
