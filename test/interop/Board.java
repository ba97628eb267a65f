import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The storyboard. Each entry replaces its file in one step, so a kill leaves either the old board or the new one. */
final class Board {
  /** What one writeUTF holds, less room for the rest of a reply. */
  private static final int LONGEST = 65_000;

  private final Path file;
  private Map<String, Object> stories = new LinkedHashMap<>();

  Board(Path folder) throws IOException {
    file = Files.createDirectories(folder).resolve("board");
    if (!Files.exists(file)) return;
    try (DataInputStream in = new DataInputStream(Files.newInputStream(file))) {
      ((Map<?, ?>) Json.parse(in.readUTF())).forEach((name, story) -> stories.put((String) name, story));
    }
  }

  Map<String, Object> view() {
    return Map.of("users", List.copyOf(stories.keySet()), "storyboard", List.copyOf(stories.values()));
  }

  /** False when the name is taken or the board is full. */
  boolean add(String name, String story) throws IOException {
    Map<String, Object> longer = new LinkedHashMap<>(stories);
    if (longer.put(name, story) != null) return false;
    String text = Json.write(longer);
    if (text.chars().map(unit -> unit < 0x80 ? 1 : unit < 0x800 ? 2 : 3).sum() > LONGEST) return false;
    Path draft = file.resolveSibling("board.new");
    try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
      new DataOutputStream(out).writeUTF(text);
      out.getFD().sync();
    }
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    stories = longer;
    return true;
  }
}
