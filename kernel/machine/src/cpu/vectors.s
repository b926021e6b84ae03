// The exception vectors (Arm ARM, D1.3). Linux: arch/arm64/kernel/entry.S.

// Starts a `Registers` on the thread's kernel stack, and names the function that gets it.
.macro from_user handler
.balign 128
    stp  x0, x1, [sp, #-272]!
    ldr  x1, =\handler
    b    enter_kernel
.endm

.macro from_kernel
.balign 128
    b    exception_in_kernel
.endm

.section .text.vectors, "ax"
.balign 2048
.global exception_vectors
exception_vectors:
.rept 8
    from_kernel
.endr
.balign 128                 // A system call or a fault.
    stp  x0, x1, [sp, #-272]!
    mrs  x0, esr_el1
    lsr  x0, x0, #26
    ldr  x1, =kernel_system_call
    cmp  x0, #0x15
    b.eq enter_kernel
    ldr  x1, ={user_fault}
    b    enter_kernel
    from_user kernel_interrupt
.rept 6                     // Fast interrupts, system errors and 32-bit code: none is expected.
    from_kernel
.endr

// Tells gdb where the user's registers are, so that `bt` goes on from the kernel into the program.
.macro describe_registers
    .cfi_signal_frame
    .cfi_return_column 32
    .cfi_def_cfa sp, 0
.irp n, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32
    .cfi_offset \n, 8 * \n
.endr
.endm

.macro pairs instruction
    \instruction x2, x3, [sp, #16]
    \instruction x4, x5, [sp, #32]
    \instruction x6, x7, [sp, #48]
    \instruction x8, x9, [sp, #64]
    \instruction x10, x11, [sp, #80]
    \instruction x12, x13, [sp, #96]
    \instruction x14, x15, [sp, #112]
    \instruction x16, x17, [sp, #128]
    \instruction x18, x19, [sp, #144]
    \instruction x20, x21, [sp, #160]
    \instruction x22, x23, [sp, #176]
    \instruction x24, x25, [sp, #192]
    \instruction x26, x27, [sp, #208]
    \instruction x28, x29, [sp, #224]
.endm

.cfi_sections .debug_frame
.type enter_kernel, %function
enter_kernel:
    .cfi_startproc
    describe_registers
    pairs stp
    mrs  x2, sp_el0
    mrs  x3, elr_el1
    mrs  x4, spsr_el1
    stp  x30, x2, [sp, #240]
    stp  x3, x4, [sp, #256]
    mov  x29, xzr
    mov  x0, sp
    blr  x1
return_to_user:
    ldp  x30, x2, [sp, #240]
    ldp  x3, x4, [sp, #256]
    msr  sp_el0, x2
    msr  elr_el1, x3
    msr  spsr_el1, x4
    pairs ldp
    ldp  x0, x1, [sp], #272
    eret
    .cfi_endproc
.size enter_kernel, . - enter_kernel

// Where `switch_stacks` returns to in a new thread. x0 is the thread that ran before.
.global thread_entry
.type thread_entry, %function
thread_entry:
    mov  x1, sp
    bl   kernel_first_run
    b    return_to_user
.size thread_entry, . - thread_entry

// It uses no stack at first, since an overflow may be the cause. x16 and x17 are free for either
// end.
.type exception_in_kernel, %function
exception_in_kernel:
    mrs  x16, elr_el1
    ldr  x17, =copy_bytes
    cmp  x16, x17
    ldr  x17, =copy_bytes_faulted
    ccmp x16, x17, #0b0010, hs
    b.hs 1f
    msr  elr_el1, x17       // A copy met a page that is not there: it reports that to its caller.
    eret
1:  mrs  x17, tpidr_el1     // Anything else is a bug.
    ldr  x17, [x17]
    mov  x0, sp
    mov  sp, x17
    stp  x29, x16, [sp, #-16]!
    mov  x29, sp
    bl   {kernel_bug}
.size exception_in_kernel, . - exception_in_kernel
.ltorg
