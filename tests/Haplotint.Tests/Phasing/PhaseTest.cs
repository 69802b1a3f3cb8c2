using Haplotint.Formats;
using Haplotint.Phasing;
using Haplotint.Tests.Formats;

namespace Haplotint.Tests.Phasing;

/// <summary>One sample's fields in one line of a VCF file, read without the library.</summary>
internal sealed record Called(int Position, string[] Alleles, Dictionary<string, string> Fields, string Line)
{
    public string Genotype => Fields["GT"];

    public bool IsPhased => Genotype.Contains('|');

    public string[] Bases =>
        [.. Genotype.Split('|', '/').Select(allele => allele == "." ? "." : Alleles[int.Parse(allele)])];

    public string Set => Fields.GetValueOrDefault("PS");

    public int Quality => int.Parse(Fields["PQ"]);

    public static List<Called> Read(string path, int sample = 0) =>
        [.. File.ReadLines(path).Where(line => line[0] != '#').Select(line => (Line: line, Columns: line.Split('\t')))
            .Select(row => new Called(
                int.Parse(row.Columns[1]), [row.Columns[3], .. row.Columns[4].Split(',')],
                row.Columns[8].Split(':').Zip(row.Columns[9 + sample].Split(':')).ToDictionary(), row.Line))];
}

/// <summary>Runs <c>phase</c> on simulated samples, or on a few reads written out by the test.</summary>
public abstract class PhaseTest : FileTest
{
    /// <summary>The reference of the written-out reads. It has an A at every multiple of 100, from 1.</summary>
    internal static readonly string Genome = string.Concat(
        Samples.Bases(new Rng(7), 80_000).Select((letter, at) => at % 100 == 99 ? 'A' : letter));

    internal const string SamHeader = "@SQ\tSN:chr1\tLN:80000\n";

    internal PhaseSummary Summary { get; private set; }

    internal PhaseOptions Options =>
        new(new ReadRequest([Folder["reads.sam"]]) { Reference = Folder["ref.fa"] }, Folder["out.vcf"])
        {
            Vcf = Folder["in.vcf"],
        };

    /// <summary>
    /// A read of 40 bases around each multiple of 100 that is given, with deletions between, and that base there.
    /// </summary>
    internal static string Read(string name, int position, string bases, int flags = 0, int mate = 0, string tags = "")
    {
        string cigar = string.Join("60D", bases.Select(_ => "40M"));
        string letters = string.Concat(bases.Select((letter, i) =>
            Genome.Substring(position + 100 * i - 21, 20) + letter + Genome.Substring(position + 100 * i, 19)));
        string mateColumns = mate > 0 ? $"=\t{mate - 20}" : "*\t0";
        return $"{name}\t{flags}\tchr1\t{position - 20}\t60\t{cigar}\t{mateColumns}\t0\t{letters}\t"
            + $"{new string('I', letters.Length)}{(tags == "" ? "" : "\t")}{tags}\n";
    }

    internal static string Reads(int count, int position, params string[] haplotypes) => string.Concat(
        haplotypes.SelectMany(
            (bases, h) => Enumerable.Range(0, count).Select(n => Read($"r{position}_{h}_{n}", position, bases))));

    internal static string Record(
        int position, string genotype, string alt = "C", string format = "GT", string info = ".",
        string filter = "PASS", string reference = "A") =>
        $"chr1\t{position}\t.\t{reference}\t{alt}\t.\t{filter}\t{info}\t{format}\t{genotype}\n";

    internal void Write(string reads, params string[] records)
    {
        Folder.Write("ref.fa", $">chr1\n{Genome}\n");
        Folder.Write("reads.sam", SamHeader + reads);
        Folder.Write("in.vcf", "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tsample\n"
            + string.Concat(records));
    }

    internal void Write(SimulatedSample sample, double depth, int readLength, double error)
    {
        Folder.Write("ref.fa", $">chr1\n{sample.Reference}\n");
        Folder.Write("reads.sam", sample.Sam(depth, readLength, error));
        Folder.Write("in.vcf", sample.Vcf(phased: false));
    }

    internal List<Called> Phase(PhaseOptions options = null, int threads = 1)
    {
        Summary = Phaser.Run(options ?? Options, Context with { Threads = threads });
        return Called.Read(Folder["out.vcf"]);
    }

    /// <summary>The haplotypes over these sites, in alphabetical order.</summary>
    internal static string[] Haplotypes(IEnumerable<string[]> sites) =>
        [.. sites.First().Select((_, h) => string.Join(' ', sites.Select(site => site[h])))
            .Order(StringComparer.Ordinal)];

    internal static string[] Haplotypes(IEnumerable<Called> sites) =>
        Haplotypes(sites.Select(site => site.Bases).ToList());

    /// <summary>
    /// Asserts that each phase set has exactly the true haplotypes, and that this share of the sites is in one.
    /// </summary>
    internal static void AssertTrue(SimulatedSample sample, List<Called> calls, double phased)
    {
        var truth = sample.Variants.ToDictionary(
            v => v.Position + 1, v => v.Genotype.Select(allele => v.Alleles[allele]).ToArray());
        Assert.InRange(calls.Count(call => call.IsPhased), phased * truth.Count, truth.Count);
        foreach (var set in calls.Where(call => call.IsPhased).GroupBy(call => call.Set))
        {
            Assert.Equal(set.First().Position, int.Parse(set.Key));
            Assert.Equal(Haplotypes(set.Select(call => truth[call.Position]).ToList()), Haplotypes(set));
        }
    }
}
