namespace Haplotint.Formats;

/// <summary>The lines of a text file that are not blank, as UTF-8. They may end in LF, CRLF or CR.</summary>
internal sealed class LineReader : IDisposable
{
    private const int FirstBufferSize = 1 << 16;

    private readonly Stream text;
    private readonly string path;
    private readonly CancellationToken cancellation;
    private readonly Queue<(byte[] Text, long Number)> peeked = new();
    private byte[] buffer = new byte[FirstBufferSize];
    private int start, end;
    private long linesScanned;
    private bool ended, afterReturn;

    public LineReader(string path, CancellationToken cancellation = default)
        : this(TextInput.Decode(TextInput.Unpack(path), path), path, cancellation)
    {
    }

    public LineReader(Stream utf8, string path, CancellationToken cancellation) =>
        (text, this.path, this.cancellation) = (utf8, path, cancellation);

    /// <summary>The file's name in messages.</summary>
    public string Name => FileSystem.InputName(path);

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>Whether the line last read ran into the end of the file, as that of a cut file does.</summary>
    public bool LacksLineEnd => ended && start == end && end > 0 && peeked.Count == 0
        && buffer[end - 1] is not ((byte)'\n' or (byte)'\r');

    private static ReadOnlySpan<byte> ByteOrderMark => [0xEF, 0xBB, 0xBF];

    /// <summary>Gives the next line, which is valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        if (peeked.TryDequeue(out var next))
        {
            line = next.Text;
            Number = next.Number;
            return true;
        }
        bool found = Scan(out line);
        Number = linesScanned;
        return found;
    }

    /// <summary>The next lines, which stay to be read. Where they are very long, there are fewer.</summary>
    public List<byte[]> Peek(int count)
    {
        const int EnoughBytes = 8 << 20, FewestLines = 4;
        long bytes = 0;
        while (peeked.Count < count && (bytes < EnoughBytes || peeked.Count < FewestLines) && Scan(out var line))
        {
            peeked.Enqueue((line.ToArray(), linesScanned));
            bytes += line.Length;
        }
        return [.. peeked.Take(count).Select(line => line.Text)];
    }

    /// <summary>An error in the line last read.</summary>
    public HaplotintException Error(string problem) => new($"{Name}, line {Number}: {problem}");

    public HaplotintException Error(int column, string problem) =>
        new($"{Name}, line {Number}, column {column}: {problem}");

    public void Dispose() => text.Dispose();

    private bool Scan(out ReadOnlySpan<byte> line)
    {
        while (ScanAny(out line))
        {
            // Files joined with cat have a mark at each seam.
            if (line.StartsWith(ByteOrderMark))
                line = line[ByteOrderMark.Length..];
            if (line.ContainsAnyExcept((byte)' ', (byte)'\t'))
                return true;
        }
        return false;
    }

    private bool ScanAny(out ReadOnlySpan<byte> line)
    {
        for (int searched = 0; ; Fill())
        {
            if (afterReturn && start < end)
            {
                start += buffer[start] == '\n' ? 1 : 0;
                afterReturn = false;
            }
            var unread = buffer.AsSpan(start, end - start);
            int stop = unread[searched..].IndexOfAny((byte)'\n', (byte)'\r', (byte)0);
            if (stop < 0 && !ended)
            {
                searched = unread.Length;
                continue;
            }
            line = stop < 0 ? unread : unread[..(searched + stop)];
            if (unread.IsEmpty)
                return false;
            linesScanned++;
            start += line.Length;
            if (stop >= 0 && buffer[start] == 0)
                throw Broken(linesScanned, "a zero byte. The file is corrupt, or is not text.");
            afterReturn = stop >= 0 && buffer[start++] == '\r';
            return true;
        }
    }

    private void Fill()
    {
        cancellation.ThrowIfCancellationRequested();
        if (start > 0)
        {
            buffer.AsSpan(start, end - start).CopyTo(buffer);
            (start, end) = (0, end - start);
        }
        if (end > Limits.LineBytes)
            throw Broken(linesScanned + 1,
                $"longer than the limit of {Limits.LineBytes >> 20} MB. Is it the right file?");
        if (end == buffer.Length)
            Array.Resize(ref buffer, end >= Limits.LineBytes / 2 ? Limits.LineBytes + 1 : 2 * end);
        int count = TextInput.Read(text, buffer.AsSpan(end), path);
        (end, ended) = (end + count, count == 0);
    }

    private HaplotintException Broken(long line, string problem) => new($"{Name}, line {line}: {problem}");
}
