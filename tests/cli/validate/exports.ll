; What other modules can see must not change silently.
; RUN: sed -e '/^@gone/d; /^@spare/d; s/i8 11/i8 12/; s/"old"/"new"/; s/@first/@second/; s/^define void @hidden/define internal void @hidden/' %s > %t.ll
; RUN: echo 'module asm "nop" @llvm.global_dtors = appending global [1 x {i32, ptr, ptr}] [{i32, ptr, ptr} {i32 1, ptr @hidden, ptr null}]' >> %t.ll
; RUN: %exits 1 vptrcheck validate %s %t.ll | FileCheck %s --implicit-check-not=unknown: --implicit-check-not='incorrect ('
; CHECK:      unknown: @gone
; CHECK-NEXT:   no longer defines it
; CHECK:      unknown: @llvm.global_dtors
; CHECK:      unknown: @module asm
; CHECK:      incorrect (symbol): @counter
; CHECK-NEXT:   starts with other contents
; CHECK:      incorrect (symbol): @changed_text
; CHECK:      incorrect (symbol): @hidden
; CHECK-NEXT:   no longer exports it

; A link-time pipeline may internalize. Two files need to be told so.
; RUN: vptrcheck validate %s --passes=internalize --output %t.internal.ll
; RUN: %exits 1 vptrcheck validate %s %t.internal.ll
; RUN: vptrcheck validate %s %t.internal.ll --lto

@gone = global i8 0
@spare = linkonce_odr global i8 0
@counter = global i8 11
@text = private constant [3 x i8] c"old"
@changed_text = global ptr @text
@first = private constant [3 x i8] c"abc"
@renamed_text = global ptr @first

define void @hidden() {
  ret void
}
