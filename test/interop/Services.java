import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The five services: from the text of a request to the text of its reply. */
final class Services {
  private static final class Refusal extends Exception {
    Refusal(String message) {
      super(message);
    }
  }

  private final Board board;

  Services(Board board) {
    this.board = board;
  }

  static String failure(String message) {
    return Json.write(Map.of("ok", false, "message", message));
  }

  String answer(String text) throws IOException {
    try {
      Map<?, ?> request = parse(text);
      String type = member(request, "type", String.class);
      Map<String, Object> reply = new HashMap<>(Map.of("type", type, "ok", true));
      reply.putAll(
          switch (type) {
            case "echo" -> Map.of("echo", member(request, "data", String.class));
            case "add" -> sum(List.of(member(request, "num1", String.class), member(request, "num2", String.class)));
            case "addmany" -> sum(member(request, "nums", List.class));
            case "charcount" -> Map.of("result", count(request));
            case "storyboard" -> storyboard(request);
            default -> throw new Refusal("Type " + type + " is not supported.");
          });
      return Json.write(reply);
    } catch (Refusal refusal) {
      return failure(refusal.getMessage());
    }
  }

  private static Map<?, ?> parse(String text) throws Refusal {
    try {
      if (Json.parse(text) instanceof Map<?, ?> request) return request;
      throw new Refusal("The request is not an object.");
    } catch (IllegalArgumentException malformed) {
      throw new Refusal("req not JSON");
    }
  }

  private static <T> T member(Map<?, ?> request, String key, Class<T> type) throws Refusal {
    if (!request.containsKey(key)) throw new Refusal("Field " + key + " does not exist in request");
    return typed(request.get(key), key, type);
  }

  private static <T> T typed(Object value, String key, Class<T> type) throws Refusal {
    if (!type.isInstance(value)) throw new Refusal("Field " + key + " needs to be of type: " + type.getSimpleName());
    return type.cast(value);
  }

  private static Map<String, Object> sum(List<?> operands) throws Refusal {
    long sum = 0;
    try {
      for (Object operand : operands) sum += Integer.parseInt(typed(operand, "nums", String.class));
    } catch (NumberFormatException notAnInteger) {
      throw new Refusal("An operand is not a 32-bit integer.");
    }
    return Map.of("result", sum);
  }

  private static long count(Map<?, ?> request) throws Refusal {
    String text = member(request, "count", String.class);
    if (!member(request, "findchar", Boolean.class)) return text.length();
    String find = member(request, "find", String.class);
    if (find.length() != 1) throw new Refusal("Field find is not one character.");
    return text.chars().filter(unit -> unit == find.charAt(0)).count();
  }

  private Map<String, Object> storyboard(Map<?, ?> request) throws Refusal, IOException {
    if (!member(request, "view", Boolean.class)) {
      boolean added = board.add(member(request, "name", String.class), member(request, "story", String.class));
      if (!added) throw new Refusal("The name is taken, or the board is full.");
    }
    return board.view();
  }
}
