using Haplotint.Fragments;

namespace Haplotint.Formats;

/// <summary>Writes fragments in the forms that <see cref="FragmentInput"/> reads.</summary>
internal static class FragmentWriter
{
    /// <summary>A fragment file has one digit for an allele.</summary>
    public const int HighestAllele = 9;

    private const int HighestQuality = '~' - '!';

    /// <summary>Writes one row of a SNP matrix. Alleles must be 0 to 3.</summary>
    public static void WriteRow(TextWriter output, ReadOnlySpan<Call> calls, int siteCount)
    {
        int next = 0;
        for (int site = 0; site < siteCount; site++)
        {
            bool called = next < calls.Length && calls[next].Site == site;
            output.Write(called ? (char)('1' + calls[next++].Allele) : '0');
            output.Write(site + 1 < siteCount ? ' ' : '\n');
        }
    }

    /// <summary>Writes one line of a fragment file, with the calls' weights as qualities.</summary>
    public static void WriteLine(TextWriter output, string name, ReadOnlySpan<Call> calls)
    {
        int runs = 0;
        for (int i = 0; i < calls.Length; i++)
            runs += StartsRun(calls, i) ? 1 : 0;
        output.Write($"{runs} {name.Replace(' ', '_').Replace('\t', '_')}");
        for (int i = 0; i < calls.Length; i++)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(calls[i].Allele, HighestAllele);
            if (StartsRun(calls, i))
                output.Write($" {calls[i].Site + 1} ");
            output.Write((char)('0' + calls[i].Allele));
        }
        if (!calls.IsEmpty)
            output.Write(' ');
        foreach (var call in calls)
            output.Write((char)('!' + Math.Min((int)call.Weight, HighestQuality)));
        output.Write('\n');
    }

    private static bool StartsRun(ReadOnlySpan<Call> calls, int i) => i == 0 || calls[i].Site != calls[i - 1].Site + 1;
}
