namespace Haplotint.Fragments;

/// <summary>Joins the calls of reads of one molecule.</summary>
internal static class MateCalls
{
    /// <summary>Sorts calls by site. A shared site counts once, and not at all if its calls disagree.</summary>
    public static void Merge(List<Call> calls)
    {
        calls.Sort((a, b) => a.Site != b.Site ? a.Site.CompareTo(b.Site) : b.Weight.CompareTo(a.Weight));
        int kept = 0;
        for (int first = 0, next; first < calls.Count; first = next)
        {
            bool agree = true;
            for (next = first + 1; next < calls.Count && calls[next].Site == calls[first].Site; next++)
                agree &= calls[next].Allele == calls[first].Allele;
            if (agree)
                calls[kept++] = calls[first];
        }
        calls.RemoveRange(kept, calls.Count - kept);
    }
}
