using Haplotint.Formats;
using Haplotint.Strains;
using Haplotint.Tests.Formats;

namespace Haplotint.Tests.Strains;

/// <summary>
/// A test that simulates reads of known strains. Their CIGARs have no gaps, as after the worst aligner.
/// </summary>
public abstract class VirusSample : FileTest
{
    private protected const int Length = 1500;

    private protected VirusSample() => Contigs["virus"] = Samples.Bases(Random, Length);

    private protected Rng Random { get; } = new(7);

    private protected Dictionary<string, string> Contigs { get; } = [];

    /// <summary>The SAM records so far, as their columns.</summary>
    private protected List<string[]> Records { get; } = [];

    private protected string Reference => Contigs["virus"];

    private protected static string Change(string genome, params int[] positions) =>
        string.Concat(genome.Select((letter, i) => positions.Contains(i) ? "CGTA"["ACGT".IndexOf(letter)] : letter));

    /// <summary>Changes about every so-manieth base.</summary>
    private protected string Diverge(string genome, int spacing) =>
        Change(genome, [.. Enumerable.Range(0, genome.Length).Where(_ => Random.Next(spacing) == 0)]);

    /// <summary>
    /// Pairs of 2 × 120 bases from fragments of 200 to 350, which cover the ends as deeply as the middle.
    /// </summary>
    private protected void AddPairs(string genome, int depth, string label = "r", string contig = "virus", int lead = 0)
    {
        const int Mate = 120;
        for (int i = 0; i < depth * genome.Length / (2 * Mate); i++)
        {
            int size = 200 + Random.Next(150),
                start = Math.Clamp(Random.Next(genome.Length) - size / 2, 0, genome.Length - size);
            string name = $"{label}_{Records.Count}";
            var one = Add(name, 99, contig, start - lead, Noisy(genome.Substring(start, Mate), 0.003, 0));
            var other = Add(name, 147, contig, start - lead + size - Mate,
                Noisy(genome.Substring(start + size - Mate, Mate), 0.003, 0));
            (one[6], one[7], other[6], other[7]) = ("=", other[3], "=", one[3]);
        }
    }

    private protected void AddLongReads(string genome, int count, double substitutions, double gaps, int start = 0)
    {
        for (int i = 0; i < count; i++)
            Add($"long{Records.Count}", 16 * Random.Next(2), "virus", start, Noisy(genome, substitutions, gaps));
    }

    private protected string[] Add(string name, int flags, string contig, int start, string bases)
    {
        start = Math.Clamp(start, 1 - bases.Length, Contigs[contig].Length - 1);
        int before = Math.Max(0, -start), after = Math.Max(0, start + bases.Length - Contigs[contig].Length);
        string cigar = (before > 0 ? $"{before}S" : "") + $"{bases.Length - before - after}M"
            + (after > 0 ? $"{after}S" : "");
        Records.Add([name, $"{flags}", contig, $"{start + before + 1}", "60", cigar, "*", "0", "0", bases,
            new('D', bases.Length)]);
        return Records[^1];
    }

    private protected string Noisy(string bases, double substitutions, double gaps) =>
        string.Concat(bases.Select(letter =>
        Random.NextDouble() switch
        {
            var draw when draw < substitutions => $"{"ACGT"[("ACGT".IndexOf(letter) + 1 + Random.Next(3)) % 4]}",
            var draw when draw < substitutions + gaps / 2 => "",
            var draw when draw < substitutions + gaps => letter + Samples.Bases(Random, 1),
            _ => $"{letter}",
        }));

    /// <summary>Writes the records in the order in which they were made, and the reference as ref.fa.</summary>
    private protected string Save(string name = "reads.sam", string header = "")
    {
        Folder.Write("ref.fa", string.Concat(Contigs.Select(contig => $">{contig.Key}\n{contig.Value}\n")));
        return Folder.Write(name,
            string.Concat(Contigs.Select(contig => $"@SQ\tSN:{contig.Key}\tLN:{contig.Value.Length}\n"))
            + header + string.Concat(Records.Select(record => string.Join('\t', record) + "\n")));
    }

    private protected StrainOptions Options(params string[] paths) =>
        new(new ReadRequest(paths.Length > 0 ? paths : [Save()]) { Reference = Folder["ref.fa"] });

    private protected SegmentResult Find(StrainOptions options = null) =>
        Assert.Single(StrainFinder.Find(options ?? Options(), Context).Segments);

    private protected static string[] Sequences(SegmentResult result) =>
        [.. result.Strains.Select(strain => strain.Sequence)];
}
