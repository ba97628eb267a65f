import java.io.DataInputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.math.BigDecimal;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Uses every service through the JDK's own streams, and exits with 1 on a wrong answer. Arguments: HOST PORT. */
public final class ServicesClient {
  private final ObjectOutputStream out;
  private final DataInputStream in;
  private int answers;

  private ServicesClient(Socket socket) throws IOException {
    out = new ObjectOutputStream(socket.getOutputStream());
    in = new DataInputStream(socket.getInputStream());
  }

  public static void main(String[] args) throws IOException {
    try (Socket socket = new Socket(args[0], Integer.parseInt(args[1]))) {
      socket.setSoTimeout(10_000);
      socket.setTcpNoDelay(true);
      ServicesClient client = new ServicesClient(socket);
      client.text();
      client.sums();
      client.stream();
      client.storyboard();
      System.out.println(client.answers + " answers were right");
    }
  }

  private void text() throws IOException {
    for (String data : List.of("hello", "caf\u00e9 \u65e5\u672c", "a\0b", "\ud83d\ude00")) {
      Object echo = succeed(Json.write(Map.of("type", "echo", "data", data))).get("echo");
      check(data.equals(echo) || ("Here is your echo: " + data).equals(echo), "echo", echo);
    }
    expectResult(5, Json.write(Map.of("type", "charcount", "findchar", false, "count", "sally")));
    String word = "\u00e9t\u00e9";
    expectResult(2, Json.write(Map.of("type", "charcount", "findchar", true, "find", "\u00e9", "count", word)));
  }

  private void sums() throws IOException {
    expectResult(7, add(3, 4));
    expectResult(-2, Json.write(Map.of("type", "addmany", "nums", List.of("1", "2", "-5"))));
  }

  /** Makes ObjectOutputStream write a long string, back-references and a reset. */
  private void stream() throws IOException {
    expectResult(70_000, Json.write(Map.of("type", "charcount", "findchar", false, "count", "a".repeat(70_000))));
    String first = add(1, 2);
    String second = add(10, 20);
    expectResult(3, first);
    expectResult(30, second);
    expectResult(3, first);
    out.reset();
    expectResult(30, second);
    expectResult(30, second);
  }

  private void storyboard() throws IOException {
    String name = "java-" + UUID.randomUUID();
    String story = "Il \u00e9tait une fois \ud83d\udc09";
    String entry = Json.write(Map.of("type", "storyboard", "view", false, "name", name, "story", story));
    succeed(entry);
    Map<?, ?> again = ask(entry);
    check(Boolean.FALSE.equals(again.get("ok")), "a name for the second time", again);
    Map<?, ?> board = succeed(Json.write(Map.of("type", "storyboard", "view", true)));
    int place = ((List<?>) board.get("users")).indexOf(name);
    check(place >= 0 && story.equals(((List<?>) board.get("storyboard")).get(place)), "the board", board);
  }

  private static String add(int a, int b) {
    return Json.write(Map.of("type", "add", "num1", "" + a, "num2", "" + b));
  }

  private void expectResult(int expected, String request) throws IOException {
    Object result = succeed(request).get("result");
    boolean right = result instanceof BigDecimal number && number.compareTo(BigDecimal.valueOf(expected)) == 0;
    check(right, "a result of " + expected, result);
  }

  private Map<?, ?> succeed(String request) throws IOException {
    Map<?, ?> reply = ask(request);
    check(Boolean.TRUE.equals(reply.get("ok")), "a valid request", reply);
    return reply;
  }

  private Map<?, ?> ask(String request) throws IOException {
    out.writeObject(request);
    out.flush();
    answers++;
    return (Map<?, ?>) Json.parse(in.readUTF());
  }

  private static void check(boolean right, String what, Object actual) {
    if (!right) throw new IllegalStateException("Wrong answer for " + what + ": " + actual);
  }
}
