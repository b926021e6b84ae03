import java.util.List;

/** Java 21's switches on patterns. It must print the same on Morula as on a JVM. */
public class Patterns {
    sealed interface Card permits Suit, Joker { }

    enum Suit implements Card { CLUBS, HEARTS { }, SPADES }

    record Joker(Object face) implements Card { }

    static String ofObject(Object value) {
        return switch (value) {
            case null -> "null";
            case Integer number when number > 9 -> "large";
            case Integer number -> "small";
            case int[] numbers -> "array";
            case Joker(String face) -> face;
            case Joker(Joker(var face)) -> "twice " + face;
            default -> "other";
        };
    }

    static int ofConstants(String text, Integer number, Character letter) {
        int first = switch (text) {
            case "a" -> 1;
            case String other when other.isEmpty() -> 2;
            default -> 3;
        };
        int second = switch (number) {
            case -1 -> 10;
            case Integer other -> 20;
        };
        return first + second + switch (letter) {
            case 'x' -> 100;
            case Character other -> 200;
        };
    }

    static String ofEnum(Suit suit) {
        return switch (suit) {
            case HEARTS -> "red";
            case Suit other when other.ordinal() == 0 -> "first";
            case Suit other -> "last";
        };
    }

    static String ofCard(Card card) {
        return switch (card) {
            case Suit.CLUBS, Suit.SPADES -> "black";
            case Suit.HEARTS -> "red";
            case Joker joker -> "joker";
        };
    }

    public static void main(String[] arguments) {
        Object[] values = {null, 10, 1, new int[0], new Joker("j"), new Joker(new Joker(2)), 1.0};
        for (Object value : values) {
            System.out.println(ofObject(value));
        }
        System.out.println(List.of(
                ofConstants("a", -1, 'x'), ofConstants("", 1, 'y'), ofConstants("b", 0, 'x')));
        for (Suit suit : Suit.values()) {
            System.out.println(ofEnum(suit) + " " + ofCard(suit));
        }
        System.out.println(ofCard(new Joker(null)));
    }
}
