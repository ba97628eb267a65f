import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Strict RFC 8259 JSON, as Map, List, String, BigDecimal, Boolean and null. The JDK has no parser of its own. */
final class Json {
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][+-]?[0-9]+)?");
  private static final int DEEPEST = 500;

  private final String text;
  private int at;

  private Json(String text) {
    this.text = text;
  }

  /** Throws IllegalArgumentException on anything but JSON. */
  static Object parse(String text) {
    Json parser = new Json(text);
    Object value = parser.value(0);
    parser.skipWhitespace();
    parser.require(parser.at == text.length());
    return value;
  }

  /** Escapes only what it must, so that other text reaches the wire as modified UTF-8. */
  static String write(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(member -> write(member.getKey()) + ":" + write(member.getValue()))
          .collect(Collectors.joining(",", "{", "}"));
    }
    if (value instanceof List<?> list) return list.stream().map(Json::write).collect(Collectors.joining(",", "[", "]"));
    if (!(value instanceof String string)) return String.valueOf(value);
    StringBuilder quoted = new StringBuilder("\"");
    for (char c : string.toCharArray()) {
      if (c < ' ') quoted.append(String.format("\\u%04x", (int) c));
      else quoted.append(c == '"' || c == '\\' ? "\\" : "").append(c);
    }
    return quoted.append('"').toString();
  }

  private Object value(int depth) {
    require(depth < DEEPEST);
    if (take("{")) return object(depth + 1);
    if (take("[")) return array(depth + 1);
    if (take("\"")) return string();
    if (take("true")) return true;
    if (take("false")) return false;
    if (take("null")) return null;
    Matcher number = NUMBER.matcher(text).region(at, text.length());
    require(number.lookingAt());
    at = number.end();
    return new BigDecimal(number.group());
  }

  private Map<String, Object> object(int depth) {
    Map<String, Object> members = new LinkedHashMap<>();
    if (take("}")) return members;
    do {
      require(take("\""));
      String name = string();
      require(take(":"));
      members.put(name, value(depth));
    } while (take(","));
    require(take("}"));
    return members;
  }

  private List<Object> array(int depth) {
    List<Object> items = new ArrayList<>();
    if (take("]")) return items;
    do {
      items.add(value(depth));
    } while (take(","));
    require(take("]"));
    return items;
  }

  private String string() {
    StringBuilder string = new StringBuilder();
    for (char c = next(); c != '"'; c = next()) {
      require(c >= ' ');
      string.append(c == '\\' ? escaped() : c);
    }
    return string.toString();
  }

  private char escaped() {
    char code = next();
    if (code == 'u') {
      String digits = "" + next() + next() + next() + next();
      require(digits.matches("\\p{XDigit}+"));
      return (char) Integer.parseInt(digits, 16);
    }
    int index = "\"\\/bfnrt".indexOf(code);
    require(index >= 0);
    return "\"\\/\b\f\n\r\t".charAt(index);
  }

  private char next() {
    require(at < text.length());
    return text.charAt(at++);
  }

  private boolean take(String token) {
    skipWhitespace();
    boolean found = text.startsWith(token, at);
    if (found) at += token.length();
    return found;
  }

  private void skipWhitespace() {
    while (at < text.length() && " \t\r\n".indexOf(text.charAt(at)) >= 0) at++;
  }

  private void require(boolean condition) {
    if (!condition) throw new IllegalArgumentException("Not JSON at offset " + at);
  }
}
