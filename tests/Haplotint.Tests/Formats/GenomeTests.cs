using System.Text;
using Haplotint.Formats;
using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

public class GenomeTests : FileTest
{
    private const string Fasta = ">one first\nACGT\nacgt\nRN\n>two\nGGU\n";
    private const string Bed = "chr1\t10\t20\nchr1\t15\t30\nchr2\t0\t5\n";

    private static readonly Region[] BedRegions = [new(0, 10, 30), new(1, 0, 5)];

    [Fact]
    public void A_FASTA_file_in_any_encoding_and_layout_gives_the_same_bases()
    {
        string[] layouts =
        [
            ">one\nA\nCGTACG\nTRN\n>two\nGGU", ">one\nACGT\nACG\nTRN\n>two\nG\nGT\n",
                "; old\n> one\nACGT ACGT \nRN\n\n>two\tx\nGGT\n",
        ];
        foreach (byte[] saved in Encodings(Fasta).Concat(layouts.Select(Encoding.UTF8.GetBytes)))
        {
            using (var genome = ReferenceGenome.Open(Folder.Write("ref", saved), Context, Folder.Root))
            {
                Assert.Equal([new Contig("one", 10), new Contig("two", 3)], genome.Contigs);
                Assert.Equal(("NACGTACGTNNN", "GT"), (Fetch(genome, 0, -1, 11), Fetch(genome, 1, 1, 3)));
            }
            Assert.Equal([Folder["ref"]], Directory.GetFileSystemEntries(Folder.Root));
        }
    }

    [Theory]
    [InlineData("cp in ref")]
    [InlineData("cp in ref; samtools faidx ref")]
    [InlineData("bgzip -c in > ref")]
    [InlineData("bgzip -c in > ref; samtools faidx ref")]
    [InlineData("bgzip -c in > ref; samtools faidx ref; rm ref.gzi")]
    [InlineData("cp in ref; samtools faidx ref; fold -w 50 in > ref")]
    [InlineData("head -9 in > ref; samtools faidx ref; cp in ref")]
    [InlineData("sed s/a$/b/ in > ref; samtools faidx ref; cp in ref; touch -d yesterday ref.fai")]
    [InlineData("cat in <(sed s/a/b/ in) | bgzip > ref; samtools faidx ref; bgzip -c in > ref")]
    [InlineData("cp in ref; echo junk > ref.fai")]
    public void Any_stretch_is_fetched_whatever_the_compression_and_index(string make)
    {
        string bases = Bases(new Rng(3), 200_000);
        Folder.Write("in", $">a\n{string.Join('\n', bases.Chunk(70).Select(line => new string(line)))}\n");
        Folder.Bash(make);
        using var genome = ReferenceGenome.Open(Folder["ref"], Context);

        Assert.Equal([new Contig("a", bases.Length)], genome.Contigs);
        new RunContext { Threads = 2 }.For(20, i => Assert.Equal(
            bases[(i * 6007)..(200_000 - i * 3001)], Fetch(genome, 0, i * 6007, 200_000 - i * 3001)));
    }

    [Theory]
    [InlineData("", "holds no sequence")]
    [InlineData("My genome\n" + Fasta, "line 1: a FASTA file starts with")]
    [InlineData(">a\r\nAC\r\nA7GT\r\n", "line 3: \"7\" in column 2")]
    [InlineData(">a\nAC\n>a\nGT\n", "two contigs named")]
    [InlineData(">\nAC\n", "no name")]
    public void A_broken_FASTA_file_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => ReferenceGenome.Open(Folder.Write("ref", text), Context)));

    [Fact]
    public void A_BED_file_saved_any_way_gives_the_same_regions()
    {
        string[] layouts =
        [
            Bed.Replace('\t', ' '), Bed.Replace('\t', ','), Bed.Replace('\t', ';') + ";;\n", Bed.Replace("chr", ""),
                Bed.ToUpperInvariant(),
            "track name=x\n# note\n" + Bed, "Targets\nchrom\tstart\tend\n" + Bed, Bed.Replace("\n", "\tmy name\n"),
        ];
        Assert.All(Encodings(Bed).Concat(layouts.Select(Encoding.UTF8.GetBytes)), saved =>
            Assert.Equal(BedRegions, Parse(Folder.Write("in", saved)).All));
    }

    [Theory]
    [InlineData("chr1\t10\n" + Bed, "line 1")]
    [InlineData("chr1\t1,000\t2,000\n" + Bed, "line 1")]
    [InlineData(Bed + "chr1\t9\t3\n", "line 4: the region ends")]
    [InlineData("X\t1\t2\n", "share no contig (\"X\" against \"chr1\")")]
    [InlineData("\n", "no regions")]
    public void A_broken_BED_file_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Parse(Folder.Write("in", text))));

    [Theory]
    [InlineData("chr2", 1, 0, 5000)]
    [InlineData("2:1,001-2,000", 1, 1000, 2000)]
    [InlineData("chr1:4000", 0, 3999, 5000)]
    [InlineData("chr1:4000-9999", 0, 3999, 5000)]
    [InlineData("HLA:01", 2, 0, 5000)]
    [InlineData("HLA:01:5-6", 2, 4, 6)]
    public void A_region_counts_from_1_and_includes_both_ends(string text, int contig, int start, int end)
    {
        var regions = Parse(text);

        Assert.Equal([new Region(contig, start, end)], regions.On(contig).ToArray());
        Assert.Equal([false, true, true, false],
            new[] { start - 1, start, end - 1, end }.Select(p => regions.Contains(contig, p)));
    }

    [Theory]
    [InlineData("chr9", "neither a file nor a contig")]
    [InlineData("chr1:20-10", "no range")]
    [InlineData("chr1:a-b", "no range")]
    [InlineData("chr1:6000-7000", "past the end")]
    public void A_wrong_region_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Parse(text)));

    [Fact]
    public void Contig_names_are_matched_with_one_note_unless_that_is_ambiguous()
    {
        var matcher = new ContigMatcher("calls", Contigs("chr1", "chrM", "chr2", "Chr2"), Context);

        Assert.Equal([0, 1, -1], new[] { "1", "MT", "3" }.Select(matcher.Find));
        Assert.Single(Notes);
        Assert.Contains("both \"chr2\" and \"Chr2\"", Refusal(() => matcher.Find("2")));
        Assert.Contains("both \"1\" and \"chr1\"", Refusal(() => matcher.Find("chr1")));
    }

    private static string Fetch(ReferenceGenome genome, int contig, int start, int end) =>
        Encoding.ASCII.GetString(genome.Fetch(contig, start, end));

    private static ContigList Contigs(params string[] names)
    {
        var contigs = new ContigList("reads");
        Array.ForEach(names, name => contigs.Add(name, 5000));
        return contigs;
    }

    private RegionSet Parse(string value) => RegionSet.Parse([value], Contigs("chr1", "chr2", "HLA:01"), Context);
}
