using System.Text.Json;
using static Haplotint.Tests.Evaluation.RandomPhasing;

namespace Haplotint.Tests.Evaluation;

public sealed class CompareTests : IDisposable
{
    private readonly TempFolder folder = new();

    public CompareTests()
    {
        folder.Write("truth.vcf", Vcf([.. Enumerable.Range(1, 9).Select(site => $"a {site}000 0|1")]));
        folder.Write("result.vcf", Vcf(
            "a 1000 0|1:5", "a 2000 0|1:5", "a 3000 1|0:5", "a 4000 0|1:5", "a 5000 0|1:5",
            "a 6000 1|0:5", "a 7000 1|0:5", "a 8000 1|0:5", "a 9000 1|0:5"));
        folder.Write("truth.fa", ">a freq:0.75\nACGTACGTAC\n>b freq:0.25\nTTGGCCAATT\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_lone_flip_is_a_wrong_site_and_a_lasting_one_a_switch()
    {
        var outcome = Run("haplotint compare truth.vcf result.vcf --json --sites sites.tsv");

        // The correct stretches are 4 kb and 3 kb of 8: (16 + 9) / 8.
        Assert.Equal("""{"sites": 9, "phased": 1.0000, "switches": 1, "wrong_sites": 1, "blocks": 1, """
            + "\"block_kb\": 8.0, \"correct_kb\": 3.1}\n", outcome.Succeeded().Output);
        Assert.Equal(["a\t3000\t5\t.\t0\t1", "a\t6000\t5\t.\t1\t0"],
            File.ReadLines(folder["sites.tsv"]).Skip(1)
                .Where(line => !line.EndsWith("\t0\t0", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("haplotint compare <(gzip < truth.vcf) - --json < <(bcftools view -Ob result.vcf)")]
    [InlineData("sed 's/^a/chra/' result.vcf | haplotint compare truth.vcf - --json")]
    [InlineData(@"sed -E '/^a/s/\t([^\t]*)$/\t0|1\t\1/; s/\ts$/\tother\ts/' result.vcf"
        + " | haplotint compare truth.vcf - --json")]
    public void Pipes_other_contig_names_and_other_samples_change_nothing(string command) =>
        Assert.Equal(Run("haplotint compare truth.vcf result.vcf --json").Output, Run(command).Succeeded().Output);

    [Fact]
    public void No_switch_is_counted_where_the_truth_itself_is_cut()
    {
        folder.Write("cut.vcf",
            Vcf([.. Enumerable.Range(1, 9).Select(site => $"a {site}000 0|1:{(site < 6 ? 1 : 2)}")]));

        var outcome = Run("haplotint compare cut.vcf result.vcf --json");

        Assert.Equal(0, Figure(outcome, "switches").GetInt32());
        Assert.Contains("several phase sets", outcome.Errors);
    }

    [Fact]
    public void Frequencies_are_compared_as_shares_and_only_where_all_are_given()
    {
        folder.Write("counts.fa", ">x freq:50\nacguacguac\n>y freq:50\nTTGG\nCCAATT\n");
        folder.Write("bare.fa", ">x\nACGTACGTAC\n");

        Assert.Equal(0.25, Figure(Run("haplotint compare truth.fa counts.fa --json"), "freq_error").GetDouble());
        Assert.Equal(JsonValueKind.Null,
            Figure(Run("haplotint compare truth.fa bare.fa --json"), "freq_error").ValueKind);
    }

    [Theory]
    [InlineData("haplotint compare truth.fa result.vcf", "truth.fa is a FASTA file, and result.vcf is not")]
    [InlineData("haplotint compare <(tr '|' / < truth.vcf) result.vcf", "no phased heterozygous site")]
    [InlineData("haplotint compare truth.vcf <(sed s/^a/z/ result.vcf)", "share no contig")]
    [InlineData("haplotint compare truth.vcf result.vcf --sample x", "has no sample \"x\"")]
    [InlineData("haplotint compare truth.vcf nothing.vcf", "nothing.vcf: no such file")]
    [InlineData("haplotint compare truth.fa <(sed s/0.75/0,75/ truth.fa)", "line 1: \"0,75\" is no frequency")]
    [InlineData("sed 's/0|1/&|&|&|&|&|&|&/' truth.vcf > 14.vcf; haplotint compare 14.vcf 14.vcf", "limit of 12")]
    public void Files_that_cannot_be_compared_are_refused_with_the_reason(string command, string reason) =>
        Assert.Contains(reason, Run(command).Refused());

    private static JsonElement Figure(Outcome outcome, string name) =>
        JsonElement.Parse(outcome.Succeeded().Output).GetProperty(name);

    private Outcome Run(string command) => Programs.Shell(folder.Root, command);
}
