/* The layout of Image: the boot stub, then the kernel.
 *
 * The stub runs with the MMU off, so it is linked where QEMU loads the file. It uses only relative
 * addresses, and so runs anywhere else as well. The kernel is linked where the stub maps it, and
 * each part begins a page, because each gets its own permissions.
 */

LOAD_ADDRESS = 0x40200000;
IMAGE_BASE = 0xffffffffc0000000; /* stub::IMAGE_BASE */

ENTRY(_start)

SECTIONS
{
    . = LOAD_ADDRESS;
    .stub : { KEEP(*(.stub.header)) *(.stub.text) *(.stub.constants) }
    .stub.data ALIGN(4K) : { *(.stub.data) }

    . = ALIGN(4K) - LOAD_ADDRESS + IMAGE_BASE;
    __text_start = .;
    .text : AT(ADDR(.text) - IMAGE_BASE + LOAD_ADDRESS) { KEEP(*(.text.vectors)) *(.text .text.*) }

    . = ALIGN(4K);
    __rodata_start = .;
    .rodata : { *(.rodata .rodata.* .data.rel.ro .data.rel.ro.* .got) }

    . = ALIGN(4K);
    __data_start = .;
    .data : { *(.data .data.*) }
    .bss : { *(.bss .bss.*) }

    . = ALIGN(4K);
    __image_end = .;
    __image_size = ABSOLUTE(__image_end - IMAGE_BASE);

    /DISCARD/ : { *(.eh_frame .eh_frame_hdr .comment) }
}

ASSERT(__image_size <= 8M, "the stub's page tables cover a kernel of 8 MiB")
