	.text
	.globl	sum
	.type	sum, @function
sum:	# adds %esi integers at %rdi
	xorl	%eax, %eax
	testl	%esi, %esi
	jle	.L2
.L1:
	addl	-4(%rdi,%rsi,4), %eax
	subq	$1, %rsi
	jne	.L1
.L2:
	lock incq	calls+8(%rip)
	ret
	.size	sum, .-sum
