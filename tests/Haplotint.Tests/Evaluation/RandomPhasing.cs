using System.Text;

namespace Haplotint.Tests.Evaluation;

/// <summary>Writes a truth, and a result with every kind of flaw that a phaser's can have.</summary>
internal sealed class RandomPhasing(int ploidy, ulong seed)
{
    public const string Header = "##fileformat=VCFv4.2\n##contig=<ID=a,length=100000>\n##contig=<ID=b,length=1000>\n"
        + "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"\">\n"
        + "##FORMAT=<ID=PS,Number=1,Type=Integer,Description=\"\">\n"
        + "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ts\n";

    private readonly Rng rng = new(seed);
    private readonly StringBuilder truth = new(Header), result = new(Header);

    /// <summary>A VCF file of records written as "contig position genotype[:set] [ALT]".</summary>
    public static string Vcf(params string[] records) => Header + string.Concat(records
        .Select(record => record.Split(' '))
        .Select(f => $"{f[0]}\t{f[1]}\t.\tA\t{(f.Length > 3 ? f[3] : "C")}\t.\t.\t.\tGT:PS\t{f[2]}\n"));

    public (string Truth, string Result) Write(TempFolder folder, int sitesPerContig)
    {
        AddContig("a", sitesPerContig);
        AddContig("b", sitesPerContig);
        return (folder.Write("truth.vcf", $"{truth}"), folder.Write("result.vcf", $"{result}"));
    }

    private void AddContig(string contig, int sites)
    {
        int[] order = [.. Enumerable.Range(0, ploidy).OrderBy(_ => rng.NextBits())];
        for (int site = 0, position = 0, set = 1; site < sites; site++)
        {
            position += 1 + rng.Next(2000);
            set += rng.Next(40) == 0 ? 1 : 0;
            while (rng.Next(8) == 0)
                Exchange(order);
            int[] alleles = [.. order.Select(_ => rng.Next(5) / 2)];
            truth.Append(Record(contig, position, "C,GT", alleles, rng.Next(30) == 0 ? '/' : '|', "."));
            AddCall(contig, position, [.. order.Select(h => alleles[h])], rng.Next(12) == 0 ? 1000 + site / 20 : set);
        }
    }

    private void AddCall(string contig, int position, int[] alleles, int set)
    {
        int flaw = rng.Next(30);
        if (flaw < 3)
            Exchange(alleles);
        else if (flaw < 6)
            alleles[rng.Next(ploidy)] = rng.Next(3);
        result.Append(flaw switch
        {
            6 => "",
            7 => Record(contig, position, "C,GT", alleles, '/', "."),
            8 => Record(contig, position, "C,GT", new int[ploidy], '/', "."),
            9 => Record(contig, position, "GT,C", [.. alleles.Select(allele => (3 - allele) % 3)], '|', $"{set}"),
            10 => Record(contig, position, "C,GT", [.. alleles, 1], '|', $"{set}"),
            _ => Record(contig, position, "C,GT", alleles, '|', set == 1 ? "." : $"{set}"),
        });
    }

    private void Exchange(int[] items)
    {
        int a = rng.Next(ploidy), b = (a + 1 + rng.Next(ploidy - 1)) % ploidy;
        (items[a], items[b]) = (items[b], items[a]);
    }

    private static string Record(string contig, int position, string alts, int[] alleles, char joint, string set) =>
        $"{contig}\t{position}\t.\tA\t{alts}\t.\t.\t.\tGT:PS\t{string.Join(joint, alleles)}:{set}\n";
}
