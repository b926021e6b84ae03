/** Times one collection with 500,000 live objects, which lie among as many dead ones. */
public final class Collection {
    private static final int LIVE = 500_000;
    private static Node kept;
    private static Node dropped;

    private Collection() {
    }

    private static final class Node {
        final Node left;
        final Node right;

        Node(Node left, Node right) {
            this.left = left;
            this.right = right;
        }
    }

    private static Node tree(int size) {
        if (size == 0) {
            return null;
        }
        dropped = new Node(dropped, null);
        return new Node(tree(size / 2), tree(size - 1 - size / 2));
    }

    private static int count(Node node) {
        return node == null ? 0 : 1 + count(node.left) + count(node.right);
    }

    public static void main(String[] arguments) {
        kept = tree(LIVE);
        dropped = null;
        long start = System.nanoTime();
        Runtime.getRuntime().gc();
        long took = System.nanoTime() - start;
        if (count(kept) != LIVE) {
            throw new AssertionError("objects were lost");
        }
        System.out.println("collection " + took + " ns");
    }
}
