using static Haplotint.Tests.Evaluation.RandomPhasing;

namespace Haplotint.Tests.Evaluation;

public class StatsTests
{
    private static readonly string Phased = Vcf(
        "a 1000 0|1:1", "a 31000 1|0:1 CT", "a 32000 0|1:2", "a 33000 0|1:2", "a 40000 0|1:1", "a 65000 0|1:1",
        "a 70000 0|1:3", "a 71000 0/1", "a 72000 1|1:1", "a 73000 ./.",
        "b 10 0/1");

    [Fact]
    public void The_table_counts_each_kind_of_site_and_cuts_a_set_around_one_inside_it()
    {
        using var folder = new TempFolder();
        folder.Write("my calls.vcf", Phased);

        var lines = Programs.Shell(folder.Root, "haplotint stats 'my calls.vcf' --tsv -").Succeeded().Lines;

        Assert.Equal(
            [
                "#sample chromosome file_name variants phased unphased singletons blocks variant_per_block_median "
                + "variant_per_block_avg variant_per_block_min variant_per_block_max variant_per_block_sum "
                + "bp_per_block_median bp_per_block_avg bp_per_block_min bp_per_block_max bp_per_block_sum "
                + "heterozygous_variants heterozygous_snvs phased_snvs phased_fraction phased_snvs_fraction block_n50",
                "s a my_calls.vcf 10 6 1 1 2 3 3 2 4 6 25000 18666.666667 1000 30000 56000 8 7 5 0.75 0.714286 25000",
                "s b my_calls.vcf 1 0 1 0 0 nan nan 0 0 0 nan nan 0 0 0 1 1 0 0 0 0",
                "s ALL my_calls.vcf 11 6 2 1 2 3 3 2 4 6 25000 18666.666667 1000 30000 56000 "
                + "9 8 5 0.666667 0.625 25000",
            ],
            lines.Select(line => line.Replace('\t', ' ')));
    }

    [Fact]
    public void Without_contig_lengths_there_is_no_NG50()
    {
        using var folder = new TempFolder();

        var outcome = Programs.Native("stats", folder.Write("in.vcf", Phased.Replace(",length=1000>", ">")));

        Assert.Equal("ALL 11 9 6 66.7% 2 30,000 -".Split(' '),
            outcome.Succeeded().Lines[^1].Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }

    [Fact]
    public void A_file_without_records_has_only_the_row_of_the_whole_genome()
    {
        using var folder = new TempFolder();

        var outcome = Programs.Native("stats", folder.Write("in.vcf", Header), "--tsv", "-");

        Assert.Equal(["chromosome", "ALL"], outcome.Succeeded().Lines.Select(line => line.Split('\t')[1]));
    }
}
