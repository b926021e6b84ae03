package test;

@RustDerive(PartialEq=true)
parcelable Book {
    String title;
    Cover cover;
}

@RustDerive(PartialEq=true)
union Cover {
    int color;
    String picture;
}

interface IShelf {
    int fill(out int[] numbers, out List<String> words, out Book book);
    void bump(inout int[] numbers, inout @nullable Book book);
    void lend(out @nullable String[] names, out IBinder[] tokens);
    Map<String, Book> index(in Map<String, String> titles, out Map<String, int[]> pages);
    Map echo(in Map values, inout List items);
}
