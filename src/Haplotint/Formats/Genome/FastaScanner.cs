using System.Buffers;
using System.Text;

namespace Haplotint.Formats;

/// <summary>
/// Indexes a FASTA file in one pass. It takes the text in pieces, because a line may be a chromosome.
/// </summary>
/// <param name="path">The file, for messages.</param>
/// <param name="copy">Null to index the file as it is; else it gets a copy with even lines, which is indexed.</param>
internal sealed class FastaScanner(string path, Stream? copy)
{
    private const int LongestName = 4096;

    private static readonly SearchValues<byte> Letters =
        SearchValues.Create("ACGTUNRYSWKMBDHVXacgtunryswkmbdhvx-.*"u8);

    private readonly List<FastaEntry> entries = [];
    private readonly List<byte> header = [];
    private State state;
    private long offset, lineNumber = 1, lineStart;
    private byte previous;
    private bool uneven;

    // The sequence being read. Its name is null before the first header.
    private string? name;
    private long length, firstBase, lineBases, lineBytes;

    private enum State
    {
        LineStart,
        Header,
        Comment,
        Bases,
    }

    /// <summary>The entries; null if there is no copy and the lines turn out to be uneven.</summary>
    public List<FastaEntry>? Scan(Stream text, CancellationToken cancellation)
    {
        byte[] buffer = new byte[1 << 16];
        for (int count; !uneven && (count = TextInput.Read(text, buffer, path)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var rest = buffer.AsSpan(0, count); !rest.IsEmpty && !uneven;)
            {
                int taken = Take(rest);
                (offset, previous) = (offset + taken, rest[taken - 1]);
                rest = rest[taken..];
            }
        }
        if (state == State.Header)
            StartSequence();
        EndSequence();
        return uneven ? null
            : entries.Count > 0 ? entries
            : throw new HaplotintException($"{FileSystem.InputName(path)} holds no sequence. Is it a FASTA file?");
    }

    /// <summary>Handles the next piece of a line, and gives its length.</summary>
    private int Take(ReadOnlySpan<byte> text)
    {
        if (text[0] is (byte)'\n' or (byte)'\r')
        {
            if (state == State.Header)
                StartSequence();
            lineNumber += text[0] == '\n' && previous == '\r' ? 0 : 1;
            (state, lineStart) = (State.LineStart, offset + 1);
            return 1;
        }
        if (state == State.LineStart)
            return StartLine(text[0]) ? 1 : Take(text);
        if (state == State.Bases)
            return TakeBases(text);

        int count = text.IndexOfAny("\n\r"u8) is >= 0 and var stop ? stop : text.Length;
        if (state == State.Header)
            header.AddRange(text[..Math.Min(count, LongestName - header.Count)]);
        return count;
    }

    /// <summary>Decides what the line is, and says whether its first byte is used up by that.</summary>
    private bool StartLine(byte first)
    {
        // Blanks, and the bytes of a byte-order mark.
        if (first is (byte)' ' or (byte)'\t' or 0xEF or 0xBB or 0xBF)
            return true;
        state = first == '>' ? State.Header : first is (byte)';' or (byte)'#' ? State.Comment : State.Bases;
        if (state == State.Bases && name is null)
            throw Error("a FASTA file starts with a line like >chr1. Is this the reference?");
        return state != State.Bases;
    }

    private int TakeBases(ReadOnlySpan<byte> text)
    {
        if (text[0] is (byte)' ' or (byte)'\t')
            return 1;
        int count = text.IndexOfAnyExcept(Letters) is >= 0 and var stop ? stop : text.Length;
        if (count == 0)
            throw Error(
                $"{TextInput.Quote(text[..1])} in column {offset - lineStart + 1} is no base. Is this DNA or RNA?");
        if (copy is null)
            CheckPlace(count);
        copy?.Write(text[..count]);
        length += count;
        return count;
    }

    /// <summary>Checks that the next bases lie where an index would look for them.</summary>
    private void CheckPlace(int count)
    {
        if (length == 0)
            firstBase = offset;
        else if (lineBases == 0 && offset != firstBase + length)
            (lineBases, lineBytes) = (length, offset - firstBase);
        if (lineBases > 0)
        {
            uneven |= lineBytes - lineBases > 2 || length % lineBases + count > lineBases
                || offset != firstBase + length / lineBases * lineBytes + length % lineBases;
        }
    }

    private void StartSequence()
    {
        EndSequence();
        name = Encoding.UTF8.GetString([.. header]).Trim().Split(' ', '\t')[0];
        if (name.Length == 0)
            throw Error("a sequence has no name. Put one after the >.");
        header.Clear();
        copy?.Write(Encoding.UTF8.GetBytes($">{name}\n"));
        (length, firstBase, lineBases) = (0, copy?.Position ?? offset, 0);
    }

    private void EndSequence()
    {
        if (name is null)
            return;
        copy?.WriteByte((byte)'\n');
        entries.Add(lineBases > 0
            ? new FastaEntry(name, length, firstBase, lineBases, lineBytes)
            : new FastaEntry(name, length, firstBase, Math.Max(1, length), Math.Max(1, length) + 1));
        name = null;
    }

    private HaplotintException Error(string problem) =>
        new($"{FileSystem.InputName(path)}, line {lineNumber}: {problem}");
}
