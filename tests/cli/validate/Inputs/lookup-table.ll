target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

@yes = private unnamed_addr constant [4 x i8] c"yes\00"
@no = private unnamed_addr constant [3 x i8] c"no\00"
@table = private unnamed_addr constant [2 x ptr] [ptr @yes, ptr @no]

declare void @print(ptr noundef dereferenceable(1))

define void @answer(i64 noundef %index) {
  %slot = getelementptr inbounds [2 x ptr], ptr @table, i64 0, i64 %index
  %word = load ptr, ptr %slot
  call void @print(ptr %word)
  ret void
}
