; RUN: opt < %s -basicaa -loops -gvn -licm -functionattrs -S | FileCheck %s
; RUN: opt -aa-pipeline=type-based-aa -passes='require<targetir>,loop(licm)' -S %s | FileCheck %s
; DEFINE: %{pass} = instsimplify
; RUN: llvm-as < %s | opt -p %{pass} -mtriple x86_64-unknown-linux-gnu -stats -o %t.bc
; RUN: opt %t.bc -O1 -S > %t.ll && FileCheck %s < %t.ll
; RUN: opt -passes=dce %S/Inputs/other.ll -pass-remarks-output=written.yaml -S

; CHECK-LABEL: @twice(
define i32 @twice(i32 %x) {
  %a = add i32 %x, 0
  %b = add i32 %x, 0
  %sum = add i32 %a, %b
  ret i32 %sum
}
