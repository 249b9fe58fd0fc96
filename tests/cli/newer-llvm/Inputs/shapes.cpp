#include <new>
asm(".globl shapes_marker");

struct Shape {
  virtual ~Shape();
  virtual float area() const;
};
struct Square : Shape {
  float side = 0.1f;
  float area() const override { return side * side; }
};

float renew(Shape *shape) {
  shape->~Shape();
  Shape *square = new (shape) Square;
  return square->area();
}

Shape *forget(Shape *shape) { return __builtin_launder(shape); }
