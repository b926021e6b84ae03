// Copies that may fault. Linux: arch/arm64/lib/copy_template.S.
//
// x0 is the target, x1 the source, and x2 what is left. After a fault anywhere between `copy_bytes`
// and `copy_bytes_faulted`, the exception vector goes on at the latter.

.arch_extension simd
.section .text.copy_bytes, "ax"

// A long copy borrows four of the program's vector registers, which move 64 bytes at a time.
.type copy_long, %function
copy_long:
    stp  x29, x30, [sp, #-80]!
    mov  x29, sp
    add  x3, sp, #16
    st1  {{v0.2d-v3.2d}}, [x3]
    bl   copy_blocks
    ld1  {{v0.2d-v3.2d}}, [x3]
    ldp  x29, x30, [sp], #80
    cmp  x2, #256
    b.lo copy_bytes
    ret                     // A whole block is left, so there was a fault.
.size copy_long, . - copy_long

.global copy_bytes, copy_pairs_end, copy_8_bytes, copy_4_bytes, copy_bytes_faulted
.type copy_bytes, %function
copy_bytes:
    cmp  x2, #16
    b.lo 2f
    cmp  x2, #256
    b.hs copy_long
1:  ldp  x3, x4, [x1], #16
    stp  x3, x4, [x0], #16
    sub  x2, x2, #16
    cmp  x2, #16
    b.hs 1b
2:  tbz  x2, #3, 3f
    ldr  x3, [x1], #8
    str  x3, [x0], #8
    sub  x2, x2, #8
3:  tbz  x2, #2, 4f
    ldr  w3, [x1], #4
    str  w3, [x0], #4
    sub  x2, x2, #4
4:  cbz  x2, 6f
5:  ldrb w3, [x1], #1
    strb w3, [x0], #1
    subs x2, x2, #1
    b.ne 5b
6:  ret

copy_blocks:
.rept 4
    ld1  {{v0.2d-v3.2d}}, [x1], #64
    st1  {{v0.2d-v3.2d}}, [x0], #64
.endr
    sub  x2, x2, #256
    cmp  x2, #256
    b.hs copy_blocks
    ret

// A value of a known size needs no loop: it enters here as far from the end as it is long.
.irp offset, 48, 32, 16, 0
    ldp  x3, x4, [x1, #\offset]
    stp  x3, x4, [x0, #\offset]
.endr
copy_pairs_end:
    mov  x2, #0
    ret
copy_8_bytes:
    ldr  x3, [x1]
    str  x3, [x0]
    mov  x2, #0
    ret
copy_4_bytes:
    ldr  w3, [x1]
    str  w3, [x0]
    mov  x2, #0
    ret

copy_bytes_faulted:
    mrs  x1, far_el1
    ret
.size copy_bytes, . - copy_bytes
