// What the descent asks of a loss. It is a smooth function of the linear predictor, which has one
// entry for each row and class, one class after another.
#pragma once

#include <memory>
#include <utility>

#include "l1path/core/scalar.h"
#include "l1path/core/view.h"

namespace l1path {

// A curvature only shapes the steps, so these two change no minimizer. The first is its least size
// for a row of weight one, which keeps steps finite where it underflows. The second is the share of
// its diagonal that is added where it has a null space, along which rounding would set the step.
constexpr double kLeastCurvature = 1e-30;
constexpr double kNullSpaceRidge = 1e-12;

// The second derivative C of a loss by the predictor, so that the Hessian by x is K' C K. This one
// is diagonal; a loss that couples rows or classes derives its own.
class Curvature {
 public:
  explicit Curvature(Vector<double> diagonal_bound) : bound_(std::move(diagonal_bound)) {}
  Curvature(const Curvature&) = delete;
  Curvature& operator=(const Curvature&) = delete;
  virtual ~Curvature() = default;

  // A diagonal matrix D with v' D v >= v' C v for every v. It is C itself if that is diagonal.
  const Vector<double>& diagonal_bound() const { return bound_; }
  virtual bool is_diagonal() const { return true; }
  // If C couples no two rows, then within a row it has this diagonal, and -a b off it, for the
  // entries a and b of coupling(). That is empty for zeros.
  virtual bool is_by_rows() const { return is_diagonal(); }
  virtual Vector<double> diagonal() const { return bound_; }
  virtual Vector<double> coupling() const { return {}; }
  // C v, in place
  virtual void apply(Vector<double>& v) const { view(v).array() *= view(bound_).array(); }

 private:
  Vector<double> bound_;
};

// What the descent may assume of a loss. None follows from another.
struct LossTraits {
  Index classes = 1;                 // how many predictors a row has
  bool is_quadratic = false;         // the curvature is the same everywhere
  bool ignores_class_shift = false;  // adding one number to all of a row's predictors does nothing
  bool has_alike_classes = false;    // the curvature couples no classes, and is the same in each
  bool is_irregular = false;         // it may bend down, or be infinite outside some domain
  double predictor_unit = 1;         // a change in a predictor over which the curvature changes
};

class Loss {
 public:
  explicit Loss(const LossTraits& traits) : traits_(traits) {}
  Loss(const Loss&) = delete;
  Loss& operator=(const Loss&) = delete;
  virtual ~Loss() = default;

  Index classes() const { return traits_.classes; }
  bool is_quadratic() const { return traits_.is_quadratic; }
  bool ignores_class_shift() const { return traits_.ignores_class_shift; }
  bool has_alike_classes() const { return traits_.has_alike_classes; }
  bool is_irregular() const { return traits_.is_irregular; }
  double predictor_unit() const { return traits_.predictor_unit; }

  // Where the search for the intercepts starts. `offset` is empty for none.
  virtual double null_intercept(const Vector<double>& /*offset*/) const { return 0; }
  // What the user is told if the loss is not finite there.
  virtual const char* bad_start() const {
    return "`offset` is so large that the deviance overflows.";
  }

  // Half the deviance, which may be infinite; and in `residual`, minus its derivative.
  virtual double evaluate(const Vector<double>& predictor, Vector<double>& residual) const = 0;
  virtual std::unique_ptr<Curvature> curvature(const Vector<double>& predictor) const = 0;

 private:
  LossTraits traits_;
};

}  // namespace l1path
