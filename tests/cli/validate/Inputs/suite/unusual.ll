; RUN: touch written.txt
; RUN: sed s/1/2/ %s | opt -passes=gvn -S
; RUN: opt -passes=gvn $(touch written.txt) %s
; RUN: opt -load-pass-plugin=%plugin -passes=mine %s
; RUN: opt -passes=no-such-pass %s
; RUN: not opt -passes=gvn -no-such-flag %s
; RUN: opt -S %s

define i32 @one() {
  ret i32 1
}
