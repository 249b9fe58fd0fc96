; the first 4 in one pipeline: licm loop-load-elim gvn dse licm instcombine newgvn
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-unknown-linux-gnu"
@link = internal global ptr @object, align 8
@object = external global [6 x i64], align 8
declare void @trace(i64) inaccessiblememonly nounwind willreturn
declare ptr @llvm.strip.invariant.group.p0(ptr)
define i64 @f0(ptr noundef align 8 dereferenceable(8) %p, ptr noundef align 8 dereferenceable(8) %q, i64 noundef %x, i1 noundef %c) optsize {
entry:
  %v2 = load i64, ptr getelementptr inbounds (i8, ptr @object, i64 16), align 8, !invariant.group !0
  %p3 = load ptr, ptr @link, align 8, !invariant.group !0
  %v5 = trunc i64 %v2 to i32
  %v6 = trunc i64 %v2 to i32
  %v7 = lshr i32 %v5, 17
  %v8 = lshr i32 %v6, 17
  %v9 = add nuw i32 %v7, %v8
  %v10 = or i64 3074457345618258602, %x
  %v13 = and i64 %v10, 3
  %v14 = add nuw nsw i64 %v13, 1
  br label %loop12
loop12:
  %i15 = phi i64 [ 0, %entry ], [ %v35, %join23 ]
  %v16 = phi i64 [ %v10, %entry ], [ %v34, %join23 ]
  %c18 = icmp ne i64 %i15, %v14
  br i1 %c18, label %body17, label %join11
body17:
  %v19 = load i64, ptr %q, align 8
  %p20 = call ptr @llvm.strip.invariant.group.p0(ptr %p3)
  %p21 = call ptr @llvm.strip.invariant.group.p0(ptr @link)
  %c22 = icmp eq ptr %p20, %p21
  br i1 %c22, label %arm25, label %arm24
arm24:
  %v26 = urem i64 %v16, 32
  %v27 = lshr i64 %v2, 33
  %v28 = shl i64 %v27, %v26
  %v29 = lshr exact i64 %v28, %v26
  br label %join23
arm25:
  %v30 = urem i64 %v16, 32
  %v31 = lshr i64 %v2, 33
  %v32 = shl i64 %v31, %v30
  %v33 = lshr exact i64 %v32, %v30
  br label %join23
join23:
  %v34 = phi i64 [ %v29, %arm24 ], [ %v33, %arm25 ]
  %v35 = add nuw nsw i64 %i15, 1
  br label %loop12
join11:
  %v36 = phi i64 [ %v16, %loop12 ]
  %v37 = zext i32 %v9 to i64
  call void @trace(i64 %v37)
  ret i64 %v36
}
!0 = !{}
