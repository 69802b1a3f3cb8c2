using static Haplotint.Tests.Formats.Samples;

namespace Haplotint.Tests.Formats;

/// <summary>The commands from end to end, on the forms in which users have their files.</summary>
public class EveryCommandTests : FileTest
{
    private const string Phase = "haplotint phase -o out.vcf";
    private const string Columns = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS\n";

    private static readonly string Genome = Bases(new Rng(6), 600);
    private static readonly int[] Sites = [100, 200, 300, 400];

    /// <summary>One haplotype has the ALT of sites 100 and 300, and the other that of 200 and 400.</summary>
    public EveryCommandTests()
    {
        Folder.Write("ref.fa", $">chr1\n{Genome}\n");
        Folder.Write("in.sam", "@SQ\tSN:chr1\tLN:600\n@RG\tID:g\tSM:S\n" + string.Concat(Enumerable.Range(0, 30)
            .Select(i => Sam($"r{i}", 1 + i, cigar: "500M", bases: Haplotype(i % 2).Substring(i, 500)))));
        Folder.Write("in.vcf", "##fileformat=VCFv4.2\n##contig=<ID=chr1>\n"
            + "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"G\">\n" + Columns
            + string.Concat(Sites.Select(site => Line(site, "0/1"))));
    }

    [Theory]
    [InlineData($"{Phase} in.sam --vcf in.vcf")]
    [InlineData($"samtools sort -n in.sam | {Phase} - --vcf <(bcftools view -Ob in.vcf) -r <(gzip < ref.fa)")]
    [InlineData($"samtools view -CT ref.fa in.sam > x; gzip < in.vcf | {Phase} x --vcf - -r ref.fa")]
    [InlineData($"{Phase} in.sam --vcf <(grep -v '^#' in.vcf | sed s/chr1/1/) -r <(tr ACGT acgt < ref.fa)")]
    [InlineData($"{Phase} in.sam --vcf <(sed 's/$/\\r/' in.vcf | iconv -t UTF-16)")]
    [InlineData($"{Phase} in.sam --vcf <(cut -f 1-8 in.vcf) --ploidy 2")]
    [InlineData($"{Phase} in.sam --vcf <(sed 's,GT.0/1,GT:PS:PQ\\t|1|0:old:2.5,' in.vcf)")]
    [InlineData($"{Phase} <(sed 's/SM:S/SM:other/; s/\\t60\\t/\\t255\\t/' in.sam) --vcf in.vcf")]
    [InlineData($"{Phase} <(head -17 in.sam) <(sed 2,17d in.sam) --vcf in.vcf")]
    [InlineData($"{Phase} <(samtools calmd -e in.sam ref.fa) --vcf in.vcf -r ref.fa")]
    [InlineData($"printf 'chr1,0,600\\r\\n' > b; {Phase} in.sam --vcf in.vcf --region b")]
    public void Phase_finds_the_two_haplotypes_and_writes_a_valid_file(string command)
    {
        Shell(command).Succeeded();

        var result = Folder.Bash("bcftools query -f '[%GT:%PS] ' out.vcf");
        Assert.Matches(@"^(0\|1:100 1\|0:100 ){2}$|^(1\|0:100 0\|1:100 ){2}$", result.Output);
        Assert.Equal("", result.Errors);
    }

    [Theory]
    [InlineData("in.sam -r ref.fa")]
    [InlineData("<(samtools sort -n in.sam) -r <(sed s/chr1/1/ ref.fa | tr ACGT acgt | fold | gzip)")]
    [InlineData("<(samtools view -CT ref.fa in.sam) -r <(sed 's/$/\\r/' ref.fa | iconv -t UTF-16)")]
    [InlineData("<(samtools calmd -e in.sam ref.fa | sed 's/\\t60\\t/\\t0\\t/') -r ref.fa")]
    public void Strains_finds_the_two_sequences(string arguments)
    {
        Shell($"haplotint strains {arguments} -o out").Succeeded();

        var strains = File.ReadAllText(Folder["out/strains.fasta"]).Split('>')[1..]
            .Select(entry => string.Concat(entry.Split('\n')[1..])).ToList();
        Assert.Equal(2, strains.Count);
        Assert.All([0, 1], h => Assert.Contains(strains, strain => strain.Contains(Haplotype(h)[50..450])));
    }

    [Fact]
    public void Records_and_samples_that_are_not_phased_come_out_unchanged()
    {
        string others = string.Concat(Enumerable.Repeat("\t0/1", 300));
        string[] untouched =
        [
            Line(410, "./."), Line(411, "0/."), Line(412, "1"), Line(413, "1/1"),
                Line(414, "0/1").Replace("PASS", "low"),
            Line(415, "0/1", "<DEL>"), Line(416, "0/1", "*"), Line(417, "0/0", "<NON_REF>"),
        ];
        Folder.Write("in.vcf",
            Columns.Replace("\n", string.Concat(Enumerable.Range(0, 300).Select(i => $"\tx{i}")) + "\n")
            + string.Concat(Sites.Select(site => Line(site, "0/1")).Concat(untouched)).Replace("\n", others + "\n"));

        Shell($"{Phase} in.sam --vcf in.vcf").Succeeded();

        string[] lines = [.. File.ReadLines(Folder["out.vcf"]).Where(line => line[0] != '#')];
        Assert.All(lines[..4], line =>
            Assert.True(line.Contains('|') && line.EndsWith(others, StringComparison.Ordinal)));
        Assert.Equal(untouched.Select(line => line.Replace("\n", others)), lines[4..]);
    }

    [Theory]
    [InlineData("grep '^#' in.vcf", 0)]
    [InlineData("sed s,0/1,1/1, in.vcf", 4)]
    public void With_nothing_to_phase_the_output_is_valid_and_there_is_a_warning(string make, int records)
    {
        Assert.Contains("warning:", Shell($"{Phase} in.sam --vcf <({make})").Succeeded().Errors);
        Assert.Equal(records, Folder.Bash("bcftools view -H out.vcf").Lines.Length);
    }

    [Theory]
    [InlineData($"samtools view -b in.sam | head -c -28 | {Phase} - --vcf in.vcf", "truncated")]
    [InlineData($"{Phase} in.sam --vcf <(bgzip < in.vcf | head -c -28)", "truncated")]
    [InlineData($"samtools view -CT ref.fa in.sam > x; {Phase} x --vcf in.vcf", "--reference")]
    [InlineData($"{Phase} in.sam --vcf <(sed s/chr1/X/ in.vcf)", "share no contig")]
    [InlineData($"{Phase} in.sam --vcf <(cat in.vcf; grep -w 200 in.vcf)", "chr1:200")]
    [InlineData($"{Phase} in.sam --vcf in.vcf -r <(tr ACGT CGTA < ref.fa)", "chr1:100")]
    [InlineData($"{Phase} in.sam --vcf out.vcf", "both an input and an output")]
    [InlineData("haplotint stats <(gzip < in.vcf | head -c -9) --tsv out.vcf", "truncated")]
    [InlineData("haplotint compare in.vcf <(bcftools view -Ob in.vcf | head -c -28)", "truncated")]
    public void Bad_input_gets_one_line_and_the_earlier_output_survives(string command, string cause)
    {
        Assert.Contains(cause, Shell($"echo old > out.vcf; {command}").Refused());
        Assert.Equal("old\n", File.ReadAllText(Folder["out.vcf"]));
    }

    [SharedFact]
    public void With_nothing_to_phase_the_specifications_files_with_samples_come_out_unchanged()
    {
        var outcome = Shell($$"""
            for vcf in '{{Shared.Data("hts-specs")}}'/vcf-*/*.vcf; do
                contig=$(grep -av '^#' "$vcf" | cut -f 1 | sed -n 1p | tr -d '<>' || true)
                printf '@SQ\tSN:%s\tLN:2000000000\n' "${contig:-c}" > none.sam
                sample=$(grep -a '^#CHROM' "$vcf" | cut -f 10 | tr -d '\r')
                test -n "$sample" || continue
                {{Phase}} none.sam --vcf "$vcf" --sample "$sample" --region "${contig:-c}:1999999999"
                diff -a <(grep -av '^#' "$vcf" | tr -d '\r') <(grep -av '^#' out.vcf) >&2
                echo same
            done
            """).Succeeded();
        Assert.Equal(32, outcome.Lines.Length);
    }

    private static string Haplotype(int h) => string.Concat(Genome.Select((letter, i) =>
        Sites.Contains(i + 1) && (i + 1) / 100 % 2 == h ? Alt(i + 1) : letter));

    private static char Alt(int position) => Genome[position - 1] == 'A' ? 'C' : 'A';

    private static string Line(int position, string genotype, string alt = null) =>
        $"chr1\t{position}\t.\t{Genome[position - 1]}\t{alt ?? $"{Alt(position)}"}\t.\tPASS\t.\tGT\t{genotype}\n";

    private Outcome Shell(string script) => Programs.Shell(Folder.Root, script);
}
