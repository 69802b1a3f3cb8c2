using Haplotint.Alleles.Extraction;
using Haplotint.Formats;
using Haplotint.Tests.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Alleles.Extraction;

public class ExtractorTests : FileTest
{
    private static readonly string Genome = Bases(new Rng(5), 2000);

    [SharedFact]
    public void The_matrix_and_positions_of_the_papers_tool_are_reproduced()
    {
        string stem = Shared.Data("extract-matrix/K2_Cov5_Sample1");
        var rows = Extract(new(new ReadRequest([stem + ".sam"]) { MinMapQuality = 60 }, Folder["out"])
        {
            MinFrequency = 0.25,
            MaxInsert = 3000,
        });

        Assert.Equal(File.ReadLines(stem + "_SNV_matrix.txt").Select(row => row.Trim()).Order(), rows.Order());
        Assert.Equal(File.ReadAllText(stem + "_SNV_pos.txt").Trim().Split(' ').Select(int.Parse),
            Positions().Select(p => p - 1));
    }

    [Fact]
    public void A_read_that_is_clipped_whole_at_a_site_gives_no_row()
    {
        string changed = Genome[..49] + Other(Genome[49], 1) + Genome[50..100];
        string reads = string.Concat(Enumerable.Range(0, 20)
            .Select(n => Sam($"r{n}", 1, cigar: "100M", bases: n % 2 == 0 ? changed : Genome[..100])));

        Assert.Equal(20, Extract(Options(reads + Sam("clipped", 50, cigar: "4S", bases: "ACGT"))).Length);
        Assert.Equal([50], Positions());
    }

    [Theory]
    [InlineData(0.002, 30, 0.5)]
    [InlineData(0.05, 60, 0.5)]
    [InlineData(0.005, 1000, 0.05)]
    public void By_default_the_sites_are_the_true_ones_whatever_the_error_rate(double errorRate, int depth,
        double share)
    {
        var rng = new Rng(2);
        int[] sites = [100, 700, 1500];
        string Read(int i) => Sam($"r{i}", 1, cigar: "2000M", bases: string.Concat(Genome.Select((letter, position) =>
            Other(letter, (i < share * depth && sites.Contains(position + 1) ? 1 : 0)
                + (rng.NextDouble() < errorRate ? 1 + rng.Next(3) : 0)))));

        Extract(Options(string.Concat(Enumerable.Range(0, depth).Select(Read))));

        Assert.Equal(sites, Positions());
    }

    [Fact]
    public void Mates_join_a_shared_site_counts_once_and_a_disagreement_not_at_all()
    {
        string reads = Pair("agree", 1, "AAAA", 3, "AAAA") + Pair("differ", 1, "CACA", 3, "AACA")
            + Sam("c", 1, cigar: "6M", bases: "CACACA");

        var lines = Extract(Options(reads) with { MinFrequency = 0.2, Format = FragmentFormat.Fragments });

        Assert.Equal([1, 3, 5], Positions());
        Assert.Equal(["1 agree 1 000 +++", "1 c 1 111 +++", "2 differ 1 1 3 1 ++"], lines.Order());
    }

    [Theory]
    [InlineData(null, "1 1|2 2")]
    [InlineData(8004, "1 1|2 2")]
    [InlineData(8003, "0 1|0 2|1 0|2 0")]
    public void Mates_many_kb_apart_join_unless_the_insert_is_too_long(int? maxInsert, string rows)
    {
        string reads = Pair("a", 1, "AGGG", 8001, "AGGG") + Pair("b", 1, "CGGG", 8001, "CGGG");
        Assert.Equal(rows.Split('|'), Extract(Options(reads) with { MinFrequency = 0.5, MaxInsert = maxInsert })
            .Order());
    }

    [Fact]
    public void An_equals_sign_is_the_base_of_the_reference()
    {
        var options = Options(Sam("a", 1, bases: "====") + Sam("b", 1, bases: "=T==")) with { MinFrequency = 0.5 };

        Assert.Contains("--reference", Refusal(() => Extract(options)));
        Assert.Equal(["2", "4"], Extract(options with
        {
            Reads = options.Reads with { Reference = Folder.Write("ref.fa", ">chr1\nACGT\n") },
        }).Order());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_a_VCF_sites_count_over_all_records_and_alleles_keep_their_numbers(bool withReference)
    {
        var options = KnownVariants(withReference);

        var fragments = Extract(options).Select(line => line[..line.LastIndexOf(' ')]);

        Assert.Equal(["2 one 2 1 4 0", "2 two 2 2 4 1"], fragments.Order());
        Assert.Equal([20, 50, 80, 120], Positions());
    }

    [Fact]
    public void With_a_VCF_a_matrix_has_the_bases_of_the_heterozygous_SNVs()
    {
        var rows = Extract(KnownVariants(withReference: true) with { Format = FragmentFormat.Matrix });

        Assert.Equal(new[] { 1, 2 }.Select(shift => $"{"ACGT".IndexOf(Other(Genome[49], shift)) + 1}").Order(),
            rows.Order());
        Assert.Equal([50], Positions());
    }

    [Fact]
    public void Disorder_and_a_wrong_REF_are_refused_by_record_and_leave_no_output()
    {
        var options = KnownVariants(withReference: true);
        string vcf = File.ReadAllText(options.Vcf);

        File.WriteAllText(options.Vcf, vcf + Snv(60, "0/1"));
        Assert.Contains("chr1:60: out of order", Refusal(() => Extract(options)));
        File.WriteAllText(options.Vcf,
            vcf + $"chr1\t150\t.\t{Other(Genome[149], 1)}\t{Genome[149]}\t.\t.\t.\tGT\t0/1\n");
        Assert.Contains("chr1:150: REF is", Refusal(() => Extract(options)));
        Assert.False(File.Exists(options.Output));
    }

    [Fact]
    public void Reads_of_several_samples_need_one_to_be_chosen()
    {
        var options = Options("@RG\tID:a\tSM:A\n@RG\tID:b\tSM:B\n" + Sam("a", 1, tags: "RG:Z:a")
            + Sam("b", 1, bases: "TCGT", tags: "RG:Z:b"));

        Assert.Contains("--sample", Refusal(() => Extract(options)));
        Assert.Empty(Extract(options with { Reads = options.Reads with { Samples = ["A"] }, MinFrequency = 0.1 }));
        Assert.Contains("no site", Assert.Single(Notes));
    }

    [SharedFact]
    public void Real_potato_reads_go_from_a_pipe_through_extract_to_four_haplotypes_at_any_thread_count()
    {
        string bam = Shared.Data("potato-real/soltub_region1_sorted.bam");
        Programs.Shell(Folder.Root, $"""
            haplotint extract '{bam}' -o one --threads 1
            samtools sort -n -O sam '{bam}' | haplotint extract - -o - --threads 2 | tee two |
                haplotint solve - -k 4 -o out
            cmp one two
            """).Succeeded();

        Assert.Equal(Enumerable.Repeat(File.ReadLines(Folder["one.sites.tsv"]).Count(), 4),
            File.ReadLines(Folder["out/haplotypes.txt"]).Select(row => row.Split(' ').Length));
    }

    private static char Other(char letter, int shift) => "ACGT"[("ACGT".IndexOf(letter) + shift) % 4];

    private static string Pair(string name, int first, string bases, int second, string mateBases) =>
        $"{name}\t97\tchr1\t{first}\t60\t4M\t=\t{second}\t0\t{bases}\t*\n"
        + $"{name}\t145\tchr1\t{second}\t60\t4M\t=\t{first}\t0\t{mateBases}\t*\n";

    private static string Snv(int position, string genotype, string filter = ".") =>
        $"chr1\t{position}\t.\t{Genome[position - 1]}\t{Other(Genome[position - 1], 1)},"
        + $"{Other(Genome[position - 1], 2)}\t.\t{filter}\t.\tGT\t{genotype}\n";

    /// <summary>Two reads that differ at a 1/2 SNV and at a deletion, among records that are no sites.</summary>
    private ExtractOptions KnownVariants(bool withReference)
    {
        string Read(int shift) => Genome[..49] + Other(Genome[49], shift) + Genome[50..200];
        var options = Options(Sam("one", 1, cigar: "200M", bases: Read(1))
            + Sam("two", 1, cigar: "120M3D77M", bases: Read(2).Remove(120, 3)));
        string reference = withReference ? Folder.Write("ref.fa", $">chr1\n{Genome}\n") : null;
        return options with
        {
            Reads = options.Reads with { Reference = reference },
            Vcf = Folder.Write("in.vcf", Snv(20, "0/0") + Snv(50, "1/2") + Snv(80, "0/1", "low")
                + $"chr1\t120\t.\t{Genome[119..123]}\t{Genome[119]}\t.\t.\t.\tGT\t0/1\n"),
        };
    }

    private ExtractOptions Options(string reads) =>
        new(new ReadRequest([Folder.Write("in.sam", TwoContigs + reads)]), Folder["out"]);

    private string[] Extract(ExtractOptions options)
    {
        Extractor.Run(options, Context);
        return File.ReadAllLines(options.Output);
    }

    private IEnumerable<int> Positions() =>
        File.ReadLines(Folder["out.sites.tsv"]).Select(line => int.Parse(line.Split('\t')[1]));
}
