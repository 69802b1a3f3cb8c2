using System.Text.RegularExpressions;
using Haplotint.Formats;
using Haplotint.Phasing;
using Haplotint.Tests.Formats;

namespace Haplotint.Tests.Phasing;

public class TaggerTests : PhaseTest
{
    [Fact]
    public void Noisy_reads_get_the_haplotype_they_were_drawn_from_and_are_otherwise_unchanged()
    {
        var sample = new SimulatedSample(1, 4, 60_000, 25);
        Write(sample, 3, 1000, 0.06);
        Folder.Write("in.vcf", sample.Vcf(phased: true));

        string[] tagged = Tag();

        Assert.Equal(File.ReadLines(Folder["reads.sam"]).Where(line => line[0] != '@'), tagged.Select(WithoutTags));
        Assert.InRange(tagged.Count(line => Value(line, "HP") is not null), 0.98 * tagged.Length, tagged.Length);
        Assert.All(tagged.Where(line => Value(line, "HP") is not null),
            line => Assert.Equal($"{line[1] - '0' + 1}", Value(line, "HP")));
    }

    [Fact]
    public void Phasing_with_tagged_output_gives_the_tags_that_tag_gives()
    {
        Write(new SimulatedSample(2, 3, 8000, 50, collapsed: 2000..5000), 10, 1000, 0.02);
        Phase(Options with { Tagged = Folder["direct.sam"] });
        File.Copy(Folder["out.vcf"], Folder["in.vcf"], overwrite: true);

        var tags = Tag().Select(line => (Value(line, "HP"), Value(line, "PS"))).ToList();

        Assert.Equal(tags, Records("direct.sam").Select(line => (Value(line, "HP"), Value(line, "PS"))));
        Assert.Equal(2, tags.Select(tag => tag.Item2).OfType<string>().Distinct().Count());
    }

    [Fact]
    public void Reads_all_along_a_contig_of_many_stretches_get_their_haplotype()
    {
        var sample = new SimulatedSample(3, 2, 400_000, 20);
        Write(sample, 2, 1000, 0.01);
        Phase(Options with { Tagged = Folder["direct.sam"] }, threads: 2);

        var tagged = Records("direct.sam").Where(line => Value(line, "HP") is not null).ToList();

        Assert.InRange(tagged.Count, 0.95 * Records("direct.sam").Length, int.MaxValue);
        Assert.All(tagged.GroupBy(line => (Value(line, "PS"), Value(line, "HP"))),
            haplotype => Assert.Single(haplotype.DistinctBy(line => line[1])));
    }

    [Fact]
    public void Mates_and_supplementary_records_follow_their_fragment_and_a_tie_gets_no_tag()
    {
        Write(
            Read("pair", 100, "C", flags: 65, mate: 5000) + Read("pair", 5000, "A", flags: 129, mate: 100)
            + Read("split", 100, "AA") + Read("split", 7000, "A", flags: 2048, tags: "SA:Z:chr1,80,+,40M,60,0;")
            + Read("split", 100, "AA", flags: 256) + Read("tie", 100, "AC", tags: "HP:i:2\tPS:i:9\tPC:i:9")
            + "unmapped\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\t*\n",
            Record(100, "0|1:100", format: "GT:PS"), Record(200, "0|1:100", format: "GT:PS"));

        string[] tagged = Tag();

        Assert.Equal(["2", "2", "1", "1", null, null, null], tagged.Select(line => Value(line, "HP")));
        Assert.Equal(["100", "100", "100", "100", null, null, null], tagged.Select(line => Value(line, "PS")));
        Assert.Equal(
            ["#readname\thaplotype\tphaseset\tchromosome", "pair\tH2\t100\tchr1", "pair\tH2\t100\tchr1",
                "split\tH1\t100\tchr1", "tie\tnone\tnone\tchr1", "unmapped\tnone\tnone\t*"],
            File.ReadLines(Folder["list.tsv"]));
    }

    [Fact]
    public void Several_sorted_files_become_one_that_is_sorted_and_indexed()
    {
        Write(Read("a", 100, "AC") + Read("b", 300, "A"), Record(100, "0/1"), Record(200, "0/1"));
        Folder.Write("more.sam", $"@SQ\tSN:other\tLN:99\n{SamHeader}@RG\tID:x\n" + Read("c", 200, "A", tags: "RG:Z:x"));

        var both = Options.Reads with { Paths = [Folder["reads.sam"], Folder["more.sam"]] };
        Phase(Options with { Reads = both, Tagged = Folder["all.bam"] });

        string[] records = Folder.Bash("samtools view all.bam chr1").Lines;
        Assert.Equal(["a", "c", "b"], records.Select(line => line[..1]));
        Assert.Equal(["1", "2"], records[..2].Select(line => Value(line, "HP")).Order());
        Assert.Contains("@RG\tID:x", Folder.Bash("samtools view -H all.bam").Lines);
    }

    [SharedFact]
    public void Every_alignment_file_of_the_specification_comes_out_with_its_records_unchanged()
    {
        Write("");
        foreach (string path in Directory.EnumerateFiles(
            Shared.Data("hts-specs"), "*.?am", SearchOption.AllDirectories))
        {
            Tagger.Run(new TagOptions(new ReadRequest([path]), Folder["in.vcf"], Folder["out.sam"]), Context);

            Assert.Equal(
                Programs.Run("samtools", "view", path).Succeeded().Lines.Select(WithoutTags), Records("out.sam"));
        }
    }

    private static string WithoutTags(string line) => Regex.Replace(line, "\t(HP|PS|PC):.:[^\t]*", "");

    private static string Value(string line, string tag) =>
        Regex.Match(line, $"\t{tag}:i:(\\d+)") is { Success: true } match ? match.Groups[1].Value : null;

    private string[] Records(string name) => [.. File.ReadLines(Folder[name]).Where(line => line[0] != '@')];

    private string[] Tag()
    {
        Tagger.Run(new TagOptions(Options.Reads, Folder["in.vcf"], Folder["tagged.sam"]) { List = Folder["list.tsv"] },
            Context);
        return Records("tagged.sam");
    }
}
