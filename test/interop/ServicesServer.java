import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.UTFDataFormatException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;

/** A correct services server on the JDK's own streams, for one connection at a time. Arguments: PORT DATA_DIR. */
public final class ServicesServer {
  /** Strings have no class descriptor, so they are all that this lets through. */
  private static final ObjectInputFilter NO_CLASSES =
      item -> item.serialClass() == null ? ObjectInputFilter.Status.UNDECIDED : ObjectInputFilter.Status.REJECTED;

  public static void main(String[] args) throws IOException {
    Services services = new Services(new Board(Path.of(args[1])));
    try (ServerSocket listener = new ServerSocket(Integer.parseInt(args[0]), 128, InetAddress.getByName("127.0.0.1"))) {
      System.out.println("listening on 127.0.0.1:" + listener.getLocalPort());
      while (true) {
        try (Socket socket = listener.accept()) {
          serve(socket, services);
        } catch (IOException | ClassNotFoundException | RuntimeException | OutOfMemoryError end) {
          // ObjectInputStream throws all of these on a broken stream. They end that connection only.
          System.err.println(end);
        }
      }
    }
  }

  private static void serve(Socket socket, Services services) throws IOException, ClassNotFoundException {
    socket.setTcpNoDelay(true);
    ObjectInputStream in = new ObjectInputStream(new BufferedInputStream(socket.getInputStream()));
    in.setObjectInputFilter(NO_CLASSES);
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream()));
    while (in.readObject() instanceof String request) {
      try {
        out.writeUTF(services.answer(request));
      } catch (UTFDataFormatException tooLong) {
        out.writeUTF(Services.failure("The reply is too long."));
      }
      out.flush();
    }
  }
}
