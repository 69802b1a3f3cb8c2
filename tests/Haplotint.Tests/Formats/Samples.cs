using System.IO.Compression;
using System.Text;
using Haplotint.Formats;

namespace Haplotint.Tests.Formats;

/// <summary>Small inputs, and ways to save them.</summary>
internal static class Samples
{
    public const string TwoContigs = "@SQ\tSN:chr1\tLN:100000\n@SQ\tSN:chr2\tLN:100000\n";

    public static string Sam(string name, int position, int flags = 0, string contig = "chr1", int mapq = 60,
        string cigar = "4M", string bases = "ACGT", string tags = "") =>
        $"{name}\t{flags}\t{contig}\t{position}\t{mapq}\t{cigar}\t*\t0\t0\t{bases}\t*\t{tags}".TrimEnd() + "\n";

    /// <summary>Reads at distinct places on two contigs, in coordinate order.</summary>
    public static string[] SortedReads(int count)
    {
        var rng = new Rng(1);
        return [.. Enumerable.Range(0, count).Select(i => Sam($"r{i}", 1 + i % (count / 2) * 7,
            contig: i < count / 2 ? "chr1" : "chr2", cigar: "100M", bases: Bases(rng, 100)))];
    }

    public static string Bases(Rng rng, int count) =>
        string.Concat(Enumerable.Range(0, count).Select(_ => "ACGT"[rng.Next(4)]));

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    public static string Write(this TempFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    /// <summary>Runs samtools, bcftools and the like in the folder.</summary>
    public static Outcome Bash(this TempFolder folder, string script) =>
        Programs.Run("bash", "-euo", "pipefail", "-c", $"cd \"$0\"; {script}", folder.Root).Succeeded();

    /// <summary>The same text as other editors and systems save it.</summary>
    public static IEnumerable<byte[]> Encodings(string text)
    {
        byte[] Marked(Encoding encoding) => [.. encoding.Preamble, .. encoding.GetBytes(text.Replace("\n", "\r\n"))];
        byte[] plain = Encoding.UTF8.GetBytes(text);
        string[] edits = [text, text.TrimEnd('\n'), text.Replace("\n", "\r\n"), text.Replace('\n', '\r'),
            "\n" + text.Replace("\n", "\n \n")];
        return
        [
            .. edits.Select(Encoding.UTF8.GetBytes), Marked(Encoding.UTF8), Marked(Encoding.Unicode),
            Marked(Encoding.BigEndianUnicode), Marked(Encoding.UTF32), Encoding.Unicode.GetBytes(text), Gzip(plain),
            Gzip(Gzip(plain)), Gzip(Marked(Encoding.Unicode)), [.. Gzip(plain[..5]), .. Gzip(plain[5..])],
        ];
    }

    /// <summary>The names of all usable reads, contig by contig.</summary>
    public static List<string> Names(this ReadSource source) =>
        [.. Enumerable.Range(0, source.Contigs.Count).SelectMany(contig => source.Names(contig, 0, int.MaxValue))];

    public static List<string> Names(this ReadSource source, int contig, int start, int end) =>
        source.Select(contig, record => Encoding.UTF8.GetString(record.Name), start, end);

    public static List<T> Select<T>(this ReadSource source, int contig, Func<AlignmentRecord, T> value, int start = 0,
        int end = int.MaxValue)
    {
        using var cursor = source.Read(contig, start, end);
        using var record = new AlignmentRecord();
        var values = new List<T>();
        while (cursor.Next(record))
            values.Add(value(record));
        return values;
    }

    public static string Refusal(Action action) => Assert.Throws<HaplotintException>(action).Message;
}

/// <summary>A test with a scratch folder, and a context that keeps its warnings.</summary>
public abstract class FileTest : IDisposable, IProgress<string>
{
    internal TempFolder Folder { get; } = new();

    internal List<string> Notes { get; } = [];

    internal RunContext Context => RunContext.Serial with { Warnings = this };

    public void Report(string value) => Notes.Add(value);

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }
}
