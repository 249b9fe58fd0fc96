; Each target is wrong in a way that the interpreter does not confirm. The encoder must not prove any.
; RUN: %exits 3 vptrcheck validate %s | FileCheck %s --implicit-check-not=correct

target triple = "x86_64-unknown-linux-gnu"

declare void @left()
declare i32 @puts(ptr)
declare ptr @malloc(i64)

; CHECK: unknown: @src_undef_nan
; CHECK-NEXT: poison only if the source's is
define float @src_undef_nan(i1 %c) {
  %r = select i1 %c, float undef, float 1.0
  ret float %r
}
define float @tgt_undef_nan(i1 %c) {
  %r = select nnan i1 %c, float undef, float 1.0
  ret float %r
}

; CHECK: unknown: @src_callees
; CHECK-NEXT: !callees
define void @src_callees(ptr %callee) {
  call void %callee()
  ret void
}
define void @tgt_callees(ptr %callee) {
  call void %callee(), !callees !{ptr @left}
  ret void
}

; CHECK: unknown: @src_type_test
; CHECK-NEXT: assumption holds
define void @src_type_test(ptr %vtable) {
  %is_member = call i1 @llvm.type.test(ptr %vtable, metadata !"_ZTS4Base")
  call void @llvm.assume(i1 %is_member)
  ret void
}
define void @tgt_type_test(ptr %vtable) {
  %is_member = call i1 @llvm.type.test(ptr %vtable, metadata !"_ZTS7Derived")
  call void @llvm.assume(i1 %is_member)
  ret void
}

; CHECK: unknown: @src_null_size
; CHECK-NEXT: results are equal
define i64 @src_null_size() {
  %r = call i64 @llvm.objectsize.i64.p0(ptr null, i1 false, i1 true, i1 false)
  ret i64 %r
}
define i64 @tgt_null_size() {
  %r = call i64 @llvm.objectsize.i64.p0(ptr null, i1 false, i1 false, i1 false)
  ret i64 %r
}

; CHECK: unknown: @src_output
; CHECK-NEXT: promise 'memory'
define void @src_output(ptr %text) {
  call i32 @puts(ptr %text)
  ret void
}
define void @tgt_output(ptr %text) {
  call i32 @puts(ptr %text) memory(read)
  ret void
}

; CHECK: unknown: @src_allocation
; CHECK-NEXT: promise 'memory'
define ptr @src_allocation() {
  %p = call ptr @malloc(i64 1)
  ret ptr %p
}
define ptr @tgt_allocation() {
  %p = call ptr @malloc(i64 1) memory(none)
  ret ptr %p
}

declare i8 @quotient(i8, i8) nounwind willreturn memory(none)

; CHECK: unknown: @src_speculation
; CHECK-NEXT: pure function
define void @src_speculation(i8 %x) {
  ret void
}
define void @tgt_speculation(i8 %x) {
  call i8 @quotient(i8 1, i8 %x)
  ret void
}
