using System.Buffers;
using System.Collections.Concurrent;
using System.Text;

namespace Haplotint.Formats;

/// <summary>
/// A FASTA file, of which any stretch is read on demand, from any thread. Nothing is written beside it: without an
/// index it is scanned once, and where it cannot be read in place it is copied to the temporary folder.
/// </summary>
internal sealed class ReferenceGenome : IDisposable
{
    private const int PieceBases = 1 << 16;

    private static readonly SearchValues<byte> PlainBases = SearchValues.Create("ACGTN"u8);
    private static readonly byte[] BaseOf = [.. Enumerable.Range(0, 256).Select(letter => Normalize((char)letter))];

    private readonly ScratchFolder scratch;
    private readonly ConcurrentDictionary<string, Lazy<string>> cramPaths = [];
    private List<FastaEntry> entries = [];
    private string dataPath;
    private FileStream? plain;
    private BgzfFile? blocked;
    private bool hasOwnIndex;

    private ReferenceGenome(string path, string? tempDir)
    {
        (Name, dataPath, scratch) = (FileSystem.InputName(path), path, new ScratchFolder(tempDir));
        Contigs = new ContigList(Name);
    }

    public string Name { get; }

    public ContigList Contigs { get; }

    public static ReferenceGenome Open(string path, RunContext context, string? tempDir = null)
    {
        var reference = new ReferenceGenome(path, tempDir);
        try
        {
            if (FileSystem.IsStream(path) || !reference.TryOpenInPlace(context))
                reference.OpenCopy(path, context);
            foreach (var entry in reference.entries)
                reference.Contigs.Add(entry.Name, entry.Length);
            return reference;
        }
        catch
        {
            reference.Dispose();
            throw;
        }
    }

    /// <summary>The bases from <paramref name="start"/> (from 0) up to <paramref name="end"/>.</summary>
    public byte[] Fetch(int contig, int start, int end)
    {
        byte[] bases = GC.AllocateUninitializedArray<byte>(end - start);
        Fetch(contig, start, bases);
        return bases;
    }

    /// <summary>Fills the buffer with A, C, G, T, and N for any other code and outside the contig.</summary>
    public void Fetch(int contig, int start, Span<byte> bases)
    {
        var entry = entries[contig];
        bases.Fill((byte)'N');
        long end = Math.Min(entry.Length, (long)start + bases.Length);
        for (long from = Math.Max(0, start); from < end; from += PieceBases)
            FetchPiece(entry, from, bases.Slice((int)(from - start), (int)Math.Min(PieceBases, end - from)));
    }

    /// <summary>The file itself, if htslib can take all these contigs from it as it stands.</summary>
    public string? PathWithAll(ContigList contigs) => hasOwnIndex && contigs.All(contig =>
        Contigs.IndexOf(contig.Name) is >= 0 and var own && Contigs[own].Length == contig.Length)
            ? Path.GetFullPath(dataPath)
            : null;

    /// <summary>An indexed FASTA that htslib can decode a CRAM file with, under that file's contig names.</summary>
    public string PathForCram(ContigList contigs) => cramPaths.GetOrAdd(contigs.Source,
        _ => new Lazy<string>(() => PathWithAll(contigs) ?? scratch.Guarded(() => LinkWithIndex(contigs)))).Value;

    public void Dispose()
    {
        plain?.Dispose();
        blocked?.Dispose();
        scratch.Dispose();
    }

    /// <summary>
    /// A base as <see cref="Fetch(int, int, int)"/> gives it, or 0 for what cannot be part of a sequence.
    /// </summary>
    private static byte Normalize(char letter) => (byte)(char.ToUpperInvariant(letter) switch
    {
        ('A' or 'C' or 'G' or 'T') and var upper => upper,
        'U' => 'T',
        (>= 'A' and <= 'Z') or '-' or '.' or '*' => 'N',
        _ => '\0',
    });

    private bool TryOpenInPlace(RunContext context)
    {
        plain = FileSystem.OpenRead(dataPath);
        Span<byte> head = stackalloc byte[16];
        head = head[..ReadAt(head, 0)];
        bool isPlain = head is [(byte)'>', > 0, ..];
        if (WholeGzipStream.IsBgzf(head) && FileSystem.IsFreshIndex(dataPath + ".gzi", dataPath))
            blocked = BgzfFile.TryOpen(dataPath);

        if ((isPlain || blocked is not null) && FileSystem.IsFreshIndex(dataPath + ".fai", dataPath)
            && FastaIndex.TryRead(dataPath + ".fai") is { } index && Fits(index[^1]))
        {
            (entries, hasOwnIndex) = (index, true);
            return true;
        }
        entries = (isPlain ? new FastaScanner(dataPath, copy: null).Scan(plain, context.Cancellation) : null) ?? [];
        return entries.Count > 0;
    }

    private void OpenCopy(string path, RunContext context)
    {
        plain?.Dispose();
        blocked?.Dispose();
        blocked = null;
        using var text = TextInput.Decode(TextInput.Unpack(path), path);
        dataPath = scratch.Write(copy => entries = new FastaScanner(path, copy).Scan(text, context.Cancellation)!);
        plain = FileSystem.OpenRead(dataPath);
    }

    /// <summary>Whether the file ends where the last entry of its index says. After an edit, it does not.</summary>
    private bool Fits(FastaEntry last)
    {
        if (last.Length == 0)
            return false;
        Span<byte> tail = stackalloc byte[16];
        tail = tail[..ReadAt(tail, last.OffsetOf(last.Length - 1))];
        return !tail.IsEmpty && BaseOf[tail[0]] != 0 && !tail[1..].ContainsAnyExcept("\r\n"u8);
    }

    private void FetchPiece(FastaEntry entry, long start, Span<byte> bases)
    {
        long offset = entry.OffsetOf(start);
        int size = (int)(entry.OffsetOf(start + bases.Length - 1) + 1 - offset);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(size);
        var text = buffer.AsSpan(0, size);
        bool whole = ReadAt(text, offset) == size;
        int line = (int)Math.Min(bases.Length, entry.LineBases - start % entry.LineBases);
        for (var rest = bases; !rest.IsEmpty; line = (int)Math.Min(rest.Length, entry.LineBases))
        {
            text[..line].CopyTo(rest);
            rest = rest[line..];
            text = text[Math.Min(text.Length, line + (int)(entry.LineBytes - entry.LineBases))..];
        }
        ArrayPool<byte>.Shared.Return(buffer);
        Ascii.ToUpperInPlace(bases, out _);
        for (var rest = bases; rest.IndexOfAnyExcept(PlainBases) is >= 0 and int odd; rest = rest[(odd + 1)..])
            rest[odd] = BaseOf[rest[odd]];
        if (!whole || bases.Contains((byte)0))
            throw new HaplotintException($"{Name} is corrupt in {entry.Name}, or its .fai is stale. Delete the .fai.");
    }

    private int ReadAt(Span<byte> buffer, long offset)
    {
        try
        {
            return blocked?.Read(buffer, offset) ?? RandomAccess.Read(plain!.SafeFileHandle, buffer, offset);
        }
        catch (IOException e)
        {
            throw FileSystem.CannotRead(Name, e);
        }
    }

    private string LinkWithIndex(ContigList contigs)
    {
        string link = scratch.NewPath();
        File.CreateSymbolicLink(link, Path.GetFullPath(dataPath));
        if (blocked is not null)
            File.CreateSymbolicLink(link + ".gzi", Path.GetFullPath(dataPath + ".gzi"));
        var matcher = new ContigMatcher(contigs.Source, Contigs, RunContext.Serial);
        FastaIndex.Write(link + ".fai", contigs
            .Select(contig => (contig.Name, Own: matcher.Find(contig.Name)))
            .Where(contig => contig.Own >= 0)
            .Select(contig => entries[contig.Own] with { Name = contig.Name }));
        return link;
    }
}
