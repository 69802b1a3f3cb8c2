using System.Text;

namespace Haplotint.Formats;

/// <summary>Turns a file or pipe into UTF-8, whatever its compression and encoding.</summary>
internal static class TextInput
{
    public const string Damage = "is truncated or corrupt. Copy or make it again.";

    /// <summary>Opens a file as it is, and shows its first bytes.</summary>
    public static PeekedStream Peek(string path) => Peek(FileSystem.OpenRead(path), path);

    /// <summary>Opens a file and undoes gzip. The first bytes of the result tell its format.</summary>
    public static PeekedStream Unpack(string path, string? name = null)
    {
        var peeked = Peek(path);
        // Some download tools compress a compressed file again.
        for (int layer = 0; layer < 2 && WholeGzipStream.IsGzip(peeked.Head); layer++)
            peeked = Peek(new WholeGzipStream(peeked), name ?? path);
        return peeked;
    }

    /// <summary>The text as UTF-8, with its byte-order mark still on.</summary>
    public static Stream Decode(PeekedStream unpacked, string path)
    {
        if (BinaryFormat(unpacked.Head) is { } format)
        {
            unpacked.Dispose();
            throw new HaplotintException($"{FileSystem.InputName(path)} is {format}");
        }
        var encoding = unpacked.Head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        return encoding is null ? unpacked : Encoding.CreateTranscodingStream(unpacked, encoding, Encoding.UTF8);
    }

    /// <summary>Reads from any of these streams, and reports a failure as that of the file.</summary>
    public static int Read(Stream stream, Span<byte> buffer, string path)
    {
        try
        {
            return stream.Read(buffer);
        }
        catch (Exception e) when (IsFault(e))
        {
            throw Fault(path, e);
        }
    }

    public static HaplotintException Damaged(string path, Exception? cause = null) =>
        new($"{FileSystem.InputName(path)} {Damage}", cause);

    /// <summary>A piece of the input as an error may show it: short, and on one line.</summary>
    public static string Quote(ReadOnlySpan<byte> text)
    {
        const int Shown = 40;
        string start = Encoding.UTF8.GetString(text[..Math.Min(text.Length, Shown)]);
        return $"\"{string.Concat(start.Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > Shown ? "…" : "")}\"";
    }

    private static PeekedStream Peek(Stream stream, string path)
    {
        try
        {
            return new PeekedStream(stream);
        }
        catch (Exception e) when (IsFault(e))
        {
            stream.Dispose();
            throw Fault(path, e);
        }
    }

    private static bool IsFault(Exception e) => e is InvalidDataException || FileSystem.IsFault(e);

    private static HaplotintException Fault(string path, Exception cause) =>
        cause is InvalidDataException ? Damaged(path, cause) : FileSystem.CannotRead(path, cause);

    private static string? BinaryFormat(ReadOnlySpan<byte> head)
    {
        const string Unpack = "Unpack it first: of compressed text, only gzip and bgzip are read.";
        const string Misplaced = "where a text file is expected. Check the order of the arguments.";
        return head.StartsWith("BAM\u0001"u8) ? $"a BAM file, {Misplaced}"
            : head.StartsWith("BCF\u0002"u8) ? $"a BCF file, {Misplaced}"
            : head is [(byte)'C', (byte)'R', (byte)'A', (byte)'M', < 8, ..] ? $"a CRAM file, {Misplaced}"
            : head.StartsWith("PK\u0003\u0004"u8) ? "a zip archive or a spreadsheet. Unpack it, or save it as text."
            : head is [0x93, (byte)'N', (byte)'U', (byte)'M', ..] ? "a binary NumPy file. Save it with numpy.savetxt."
            : head is [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] ? $"compressed with bzip2. {Unpack}"
            : head is [0xFD, (byte)'7', (byte)'z', ..] ? $"compressed with xz. {Unpack}"
            : head is [0x28, 0xB5, 0x2F, 0xFD, ..] ? $"compressed with zstd. {Unpack}"
            : null;
    }
}
