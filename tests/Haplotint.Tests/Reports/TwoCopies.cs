using Haplotint.Tests.Formats;

namespace Haplotint.Tests.Reports;

/// <summary>
/// Reads of two copies of two contigs, which differ at every 20th base. On each contig, one read has one wrong allele.
/// </summary>
internal static class TwoCopies
{
    public const string Contig = "<script>", Markup = "</script><script>console.error(1)</script>";
    public const string WrongRead = $"{Markup}30";
    public const int Sites = 30, Reads = 81, WrongSite = 10;

    private const int Spacing = 20, Length = Sites * Spacing, ReadLength = 200, Step = 5;

    public static int PositionOf(int site) => site * Spacing + Spacing / 2;

    public static void WriteTo(TempFolder folder)
    {
        string[] contigs = [Contig, "second"];
        string reference = Samples.Bases(new Rng(5), Length);
        char Alternative(int at) => reference[at] == 'A' ? 'C' : 'A';
        bool IsAlternative(int read, int at) =>
            at % Spacing == Spacing / 2 - 1 && (read % 2 == 1) != (read == 30 && at + 1 == PositionOf(WrongSite));
        var reads = Enumerable.Range(0, Reads)
            .Select(read => (read, Covered: Enumerable.Range(read * Step, ReadLength)));

        folder.Write("ref.fa", string.Concat(contigs.Select(name => $">{name}\n{reference}\n")));
        folder.Write("reads.sam", string.Concat(contigs.Select(name => $"@SQ\tSN:{name}\tLN:{Length}\n"))
            + string.Concat(contigs.SelectMany(name => reads.Select(r => Samples.Sam(
                $"{Markup}{r.read}", r.read * Step + 1, contig: name, cigar: $"{ReadLength}M",
                bases: string.Concat(
                    r.Covered.Select(at => IsAlternative(r.read, at) ? Alternative(at) : reference[at])))))));
        folder.Write("calls.vcf", "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS\n"
            + string.Concat(contigs.SelectMany(name => Enumerable.Range(0, Sites).Select(PositionOf).Select(position =>
                $"{name}\t{position}\t.\t{reference[position - 1]}\t{Alternative(position - 1)}"
                + "\t.\t.\t.\tGT\t0/1\n"))));
        folder.Write("fragments.txt", string.Concat(contigs.Index().SelectMany(contig => reads.Select(r =>
        {
            int[] sites = [.. r.Covered.Where(at => at % Spacing == Spacing / 2 - 1)];
            return $"1 {Markup}{r.read} {contig.Index * Sites + sites[0] / Spacing + 1} "
                + $"{string.Concat(sites.Select(at => IsAlternative(r.read, at) ? '1' : '0'))} "
                + $"{new string('I', sites.Length)}\n";
        }))));
    }
}
