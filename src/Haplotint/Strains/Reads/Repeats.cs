namespace Haplotint.Strains;

/// <summary>
/// The long repeats within a reference, such as a retrovirus's two LTRs. A read that lies in one may come from either
/// copy, and where the sample's copies differ, it would pass for another strain.
/// </summary>
internal sealed class Repeats
{
    // Copies share words of this length and lie this far apart; they may differ in between for a stretch.
    private const int Word = 24, Apart = 300, Interruption = 60, Shortest = 90;

    // This many bases outside a repeat tell where a read belongs.
    private const int Anchor = 25;

    private readonly List<(int Start, int End)> spans = [];

    public Repeats(Draft reference)
    {
        const ulong Mask = (1UL << 2 * Word) - 1;
        var (firstEnd, ends) = (new Dictionary<ulong, int>(), new SortedSet<int>());
        ulong forward = 0, reverse = 0;
        for (int end = 1, known = 0; end <= reference.Length; end++)
        {
            ulong letter = reference.Bases[end - 1];
            (forward, reverse) = ((forward << 2 | letter & 3) & Mask, reverse >> 2 | (~letter & 3) << 2 * (Word - 1));
            known = letter == Draft.Unknown ? 0 : known + 1;
            ulong word = Math.Min(forward, reverse);
            if (known >= Word && !firstEnd.TryAdd(word, end) && end - firstEnd[word] >= Apart)
                ends.UnionWith([firstEnd[word], end]);
        }
        foreach (int end in ends)
        {
            if (spans.Count > 0 && end - Word <= spans[^1].End + Interruption)
                spans[^1] = (spans[^1].Start, end);
            else
                spans.Add((end - Word, end));
        }
        spans.RemoveAll(span => span.End - span.Start < Shortest);
    }

    /// <summary>Whether a stretch lies in a repeat, with too little outside it to tell the copies apart.</summary>
    public bool Hide(int start, int end)
    {
        foreach (var span in spans)
        {
            if (start > span.Start - Anchor && end < span.End + Anchor)
                return true;
        }
        return false;
    }
}
