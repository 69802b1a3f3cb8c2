using System.Text;

namespace Haplotint.Tests.Phasing;

/// <summary>A sample with known haplotypes, and reads of it that are aligned as they were made.</summary>
internal sealed class SimulatedSample
{
    private const string Letters = "ACGT";
    private readonly Random random;

    /// <summary>
    /// Variants lie about <paramref name="spacing"/> apart. In <paramref name="collapsed"/>, haplotypes 0 and 1 are
    /// alike.
    /// </summary>
    public SimulatedSample(
        int seed, int ploidy, int length, int spacing, bool onlySnvs = false, Range collapsed = default)
    {
        (random, Ploidy) = (new Random(seed), ploidy);
        Reference = Bases(length);
        for (int at = 200; at < length - 200; at += 8 + random.Next(2 * spacing - 16))
        {
            string one = Reference[at..(at + 1)];
            string[] alleles = (onlySnvs ? 0 : random.Next(20)) switch
            {
                1 => [one, one + Bases(1 + random.Next(4))],
                2 => [Reference[at..(at + 2 + random.Next(4))], one],
                3 => [Reference[at..(at + 2)], $"{Other(Reference[at], 1)}{Other(Reference[at + 1], 2)}"],
                4 => [one, $"{Other(one[0], 1)}", $"{Other(one[0], 2)}"],
                _ => [one, $"{Other(one[0], 1 + random.Next(3))}"],
            };
            int[] genotype = [.. Enumerable.Range(0, ploidy).Select(_ => random.Next(alleles.Length))];
            if (at >= collapsed.Start.Value && at < collapsed.End.Value)
                genotype[1] = genotype[0];
            if (genotype.Distinct().Count() > 1)
                Variants.Add((at, alleles, genotype));
        }
    }

    public int Ploidy { get; }

    public string Reference { get; }

    public List<(int Position, string[] Alleles, int[] Genotype)> Variants { get; } = [];

    public string Vcf(bool phased, string name = "sample") =>
        $"##fileformat=VCFv4.2\n##contig=<ID=chr1,length={Reference.Length}>\n"
        + $"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{name}\n" + string.Concat(Variants.Select(v =>
            $"chr1\t{v.Position + 1}\t.\t{v.Alleles[0]}\t{string.Join(',', v.Alleles[1..])}\t.\tPASS\t.\tGT\t"
            + (phased ? string.Join('|', v.Genotype) : string.Join('/', v.Genotype.Order())) + "\n"));

    /// <summary>
    /// Unsorted reads named after their haplotype, from 0: "h2_17". A third of the errors are of each kind.
    /// </summary>
    public string Sam(double depth, int readLength, double error, string name = "sample")
    {
        var sam = new StringBuilder($"@SQ\tSN:chr1\tLN:{Reference.Length}\n@RG\tID:{name}\tSM:{name}\n");
        var variantAt = Variants.ToDictionary(v => v.Position);
        for (int n = 0; n < depth * Ploidy * (Reference.Length + readLength) / readLength; n++)
        {
            int h = random.Next(Ploidy), start = random.Next(100 - readLength, Reference.Length - 100);
            int end = Math.Min(Reference.Length, start + readLength);
            for (start = Math.Max(0, start); Enumerable.Range(start - 6, 7).Any(variantAt.ContainsKey);)
                start++;
            var (operations, bases) = (new StringBuilder(), new StringBuilder());
            for (int at = start; at < end;)
            {
                var (from, to) = variantAt.TryGetValue(at, out var v)
                    ? (v.Alleles[0], v.Alleles[v.Genotype[h]])
                    : (Reference[at..(at + 1)], Reference[at..(at + 1)]);
                if (at > start && at + 1 < end && random.NextDouble() < error)
                    to = WithError(to);
                operations.Append('M', Math.Min(from.Length, to.Length))
                    .Append(to.Length > from.Length ? 'I' : 'D', Math.Abs(to.Length - from.Length));
                bases.Append(to);
                at += from.Length;
            }
            string cigar = Cigar(operations.ToString());
            sam.Append($"h{h}_{n}\t0\tchr1\t{start + 1}\t60\t{cigar}\t*\t0\t0\t{bases}\t*\tRG:Z:{name}\n");
        }
        return sam.ToString();
    }

    private static string Cigar(string operations)
    {
        var cigar = new StringBuilder();
        for (int from = 0, length; from < operations.Length; from += length)
        {
            length = operations.AsSpan(from).IndexOfAnyExcept(operations[from]) is > 0 and int run
                ? run
                : operations.Length - from;
            cigar.Append(length).Append(operations[from]);
        }
        return cigar.ToString();
    }

    private static char Other(char letter, int step) => Letters[(Letters.IndexOf(letter) + step) % 4];

    private string WithError(string bases) => random.Next(3) switch
    {
        0 => bases[..^1],
        1 => bases + Bases(1),
        _ => Other(bases[0], 1 + random.Next(3)) + bases[1..],
    };

    private string Bases(int count) => new(random.GetItems<char>(Letters, count));
}
