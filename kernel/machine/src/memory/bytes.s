// memcpy, memmove and memset. Linux: arch/arm64/lib.
//
// The compiler calls these for every value of more than 32 bytes. Its own versions must allow for
// memory that cannot be accessed unaligned, and take ten times as many instructions. These may be
// used once the MMU is on, and never on a device's registers.

.section .text.memmove, "ax"
.global memcpy, memmove
.type memcpy, %function
.type memmove, %function
memcpy:
memmove:
    add  x4, x1, x2         // The ends.
    add  x5, x0, x2
    cmp  x2, #64
    b.hi 2f
    cmp  x2, #32
    b.lo 1f
    ldp  x6, x7, [x1]       // 32 to 64 bytes: the first 32 and the last, which may overlap.
    ldp  x8, x9, [x1, #16]
    ldp  x10, x11, [x4, #-32]
    ldp  x12, x13, [x4, #-16]
    stp  x6, x7, [x0]
    stp  x8, x9, [x0, #16]
    stp  x10, x11, [x5, #-32]
    stp  x12, x13, [x5, #-16]
    ret
1:  cmp  x2, #16
    b.hs 2f
    sub  x3, x0, x1         // Fewer than 16: by the byte, from the end if the target lies ahead.
    cmp  x3, x2
    b.lo 12f
    cbz  x2, 13f
    mov  x3, x0
11: ldrb w6, [x1], #1
    strb w6, [x3], #1
    cmp  x1, x4
    b.ne 11b
    ret
12: ldrb w6, [x4, #-1]!
    strb w6, [x5, #-1]!
    cmp  x1, x4
    b.ne 12b
13: ret
2:  sub  x3, x0, x1         // By 16. The step that may overlap is read first, and written last.
    cmp  x3, x2
    b.lo 3f
    ldp  x8, x9, [x4, #-16]!
    mov  x3, x0
21: ldp  x6, x7, [x1], #16
    stp  x6, x7, [x3], #16
    cmp  x1, x4
    b.lo 21b
    stp  x8, x9, [x5, #-16]
    ret
3:  ldp  x8, x9, [x1], #16
31: ldp  x6, x7, [x4, #-16]!
    stp  x6, x7, [x5, #-16]!
    cmp  x4, x1
    b.hi 31b
    stp  x8, x9, [x0]
    ret
.size memcpy, . - memcpy
.size memmove, . - memmove

.section .text.memset, "ax"
.global memset
.type memset, %function
memset:
    add  x5, x0, x2
    mov  x3, x0
    cmp  x2, #32
    b.lo 2f
    and  x1, x1, #0xff
    mov  x4, #0x0101010101010101
    mul  x1, x1, x4
    stp  x1, x1, [x5, #-16]
    stp  x1, x1, [x5, #-32]!
1:  stp  x1, x1, [x3, #16]
    stp  x1, x1, [x3], #32
    cmp  x3, x5
    b.lo 1b
    ret
2:  cbz  x2, 4f
3:  strb w1, [x3], #1
    cmp  x3, x5
    b.ne 3b
4:  ret
.size memset, . - memset
