// From the boot loader to the kernel. The protocol is Linux's:
// Documentation/arch/arm64/booting.rst.

.macro address_of register, symbol
    adrp \register, \symbol
    add  \register, \register, :lo12:\symbol
.endm

.section .stub.header, "ax"
.global _start
_start:
    b primary
    .word 0
    .quad 0x200000          // Load us this far into RAM.
    .quad __image_size
    .quad 0b1010            // Little-endian, 4 KiB pages, anywhere in memory.
    .quad 0, 0, 0
    .ascii "ARM\x64"
    .word 0

// Where PSCI starts each other CPU. x0 is the kernel's record of that CPU.
secondary:
    mov  x19, x0
    bl   enter_el1
    bl   enable_mmu
    mov  x0, x19
    ldr  x2, =secondary_entry
    br   x2

primary:
    mov  x19, x0            // The device tree.
    mrs  x20, CurrentEL
    bl   enter_el1
    address_of x0, stack_top
    mov  sp, x0
    mov  x29, xzr

    mov  x0, x19
    lsr  x1, x20, #2
    adr  x2, _start
    adr  x3, layout
    address_of x4, tables
    bl   {stub_main}

    // The tables went straight to memory. Drop whatever the caches may still hold of that place.
    address_of x0, tables
    address_of x1, stack_top
    dsb  sy
1:  dc   ivac, x0
    add  x0, x0, #16        // No cache line is shorter.
    cmp  x0, x1
    b.lo 1b
    dsb  sy

    bl   enable_mmu
    mov  x0, x19
    adr  x1, _start
    ldr  x2, =kernel_entry
    br   x2

// Returns at EL1, with interrupts masked. We are no hypervisor, so EL2 is told to trap nothing.
enter_el1:
    msr  daifset, #0xf
    mrs  x0, CurrentEL
    cmp  x0, #(2 << 2)
    b.eq 1f
    msr  spsel, #1
    ret
1:  ldr  x0, =1 << 31 | 3 << 40 // EL1 runs AArch64, with pointer authentication if there is any,
    msr  hcr_el2, x0
    isb
    msr  hstr_el2, xzr
    mrs  x0, mdcr_el2       // has the debug registers and the counters that it has been given,
    and  x0, x0, #0x1f
    msr  mdcr_el2, x0
    mov  x0, #0x33ff        // has the vector registers,
    msr  cptr_el2, x0
    mov  x0, #3             // has the timers,
    msr  cnthctl_el2, x0
    msr  cntvoff_el2, xzr
    msr  vttbr_el2, xzr
    mrs  x0, midr_el1       // and sees the real CPU.
    msr  vpidr_el2, x0
    mrs  x0, mpidr_el1
    msr  vmpidr_el2, x0
    mrs  x0, id_aa64pfr0_el1
    tst  x0, #(0xf << 24)
    b.eq 2f
    mov  x0, #0xf           // It has a GICv3's system registers too.
    msr  icc_sre_el2, x0
    isb
    msr  ich_hcr_el2, xzr
2:  ldr  x0, =0x30d00800    // MMU off: only the bits that must be 1.
    msr  sctlr_el1, x0
    mov  x0, #0x3c5         // EL1, on its own stack, with interrupts masked.
    msr  spsr_el2, x0
    msr  elr_el2, x30
    eret

enable_mmu:
    msr  mdscr_el1, xzr     // No debug exceptions, whatever the reset has left there.
    mrs  x0, id_aa64dfr0_el1
    sbfx x0, x0, #8, #4
    cmp  x0, #0
    b.le 1f
    msr  pmuserenr_el0, xzr // If there are performance counters, they are not user mode's.
1:  mov  x0, #0x04ff        // Attribute 0 is write-back memory, 1 is a device.
    msr  mair_el1, x0
    // Each half: 39 bits, 4 KiB pages, cached and shared walks. Address space numbers: 16 bits.
    ldr  x0, =(25 | 0x35 << 8) | (25 | 0x35 << 8) << 16 | 2 << 30 | 1 << 36
    mrs  x1, id_aa64mmfr0_el1
    and  x1, x1, #0xf       // As many physical address bits as the CPU has, up to 40.
    mov  x2, #2
    cmp  x1, x2
    csel x1, x1, x2, lo
    orr  x0, x0, x1, lsl #32
    msr  tcr_el1, x0
    address_of x0, tables
    msr  ttbr0_el1, x0
    add  x0, x0, #4096
    msr  ttbr1_el1, x0
    isb
    tlbi vmalle1
    ic   iallu
    dsb  nsh
    // On: the MMU, both caches, stack alignment checks, and "what is writable cannot run" (bit 19).
    // User mode may wait for events and look after its caches (bits 14 to 16, 18 and 26).
    ldr  x0, =0x30d00800 | 0x101d | 1 << 19 | 7 << 14 | 1 << 18 | 1 << 26
    msr  sctlr_el1, x0
    isb
    ret

.balign 8
layout:
    .quad __text_start, __rodata_start, __data_start, __image_end
.ltorg

.section .stub.data, "aw"
.balign 4096
tables:
    .space {tables_size}
    .space 4096
stack_top:
