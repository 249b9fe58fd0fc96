// The tables of library functions and of attributes.
#include "ir/library.h"
#include "tests/unit/test.h"

#include <string.h>

static void operators_state_their_arguments(void **state) {
  (void)state;
  const IrLibraryFunction *row = ir_library_find("_ZnamSt11align_val_tRKSt9nothrow_t");
  assert_true(row->kind == IR_LIBRARY_ALLOCATOR && row->family == IR_FAMILY_NEW_ARRAY && !row->throws);
  assert_true(row->size_argument == 1 && row->align_argument == 2);
  assert_true(ir_library_find("_Znwj")->throws);

  row = ir_library_find("_ZdlPvmSt11align_val_tRKSt9nothrow_t");
  assert_true(row->kind == IR_LIBRARY_DEALLOCATOR && row->family == IR_FAMILY_NEW);
  assert_true(row->size_argument == 2 && row->align_argument == 3);
  row = ir_library_find("_ZdaPvSt11align_val_t");
  assert_true(row->size_argument == 0 && row->align_argument == 2);
}

static void placement_new_is_no_allocator(void **state) {
  (void)state;
  const IrLibraryFunction *row = ir_library_find("_ZnwmPv");
  assert_true(ir_is_operator_new(row));
  assert_int_equal(row->kind, IR_LIBRARY_OTHER);
}

static void only_math_has_other_forms(void **state) {
  (void)state;
  assert_int_equal(ir_library_find("exp2f")->id, IR_LIB_EXP2);
  assert_int_equal(ir_library_find("llvm.minnum.v2f64")->id, IR_LIB_FMIN);
  const char *unknown[] = {"", "f", "freef", "mallo", "malloc2", "sqrtl", "llvm.sqrt", "llvm.memcpy.p0"};
  for (size_t i = 0; i < COUNT_OF(unknown); i++)
    assert_int_equal(ir_library_find(unknown[i])->id, IR_LIB_UNKNOWN);
}

static void a_call_must_fit_the_signature(void **state) {
  (void)state;
  const IrType integer = {.kind = IR_INT, .bits = 32}, pointer = {.kind = IR_PTR, .bits = 64};
  const IrValue *operands[] = {&(IrValue){.type = &pointer}, &(IrValue){.type = &integer}};
  IrInst call = {.type = &integer, .operand_count = 2, .operands = operands};
  assert_true(ir_library_call_fits(ir_library_find("printf"), &call));
  assert_false(ir_library_call_fits(ir_library_find("puts"), &call));
  assert_false(ir_library_call_fits(ir_library_find("fputs"), &call));
  call.operand_count = 0;
  assert_false(ir_library_call_fits(ir_library_find("printf"), &call));
}

static void an_attribute_depends_on_its_place(void **state) {
  (void)state;
  assert_int_equal(ir_attribute_find(IR_ON_FUNCTION, "nofree", strlen("nofree"))->flags, IR_NOFREE);
  assert_int_equal(ir_attribute_find(IR_ON_VALUE, "nofree", strlen("nofree"))->flags, IR_PARAM_NOFREE);
  assert_null(ir_attribute_find(IR_ON_LOAD, "noalias", strlen("noalias")));
  assert_string_equal(ir_flag_name(IR_ON_VALUE, IR_NO_WRITE), "readonly");
  assert_null(ir_flag_name(IR_ON_FUNCTION, 0));
  assert_int_equal(IR_ABI_FLAGS, IR_BYVAL | IR_SRET | IR_ZEROEXT | IR_SIGNEXT | IR_INREG);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(operators_state_their_arguments),   cmocka_unit_test(placement_new_is_no_allocator),
      cmocka_unit_test(only_math_has_other_forms),         cmocka_unit_test(a_call_must_fit_the_signature),
      cmocka_unit_test(an_attribute_depends_on_its_place),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
