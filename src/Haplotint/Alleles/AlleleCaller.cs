using System.Runtime.InteropServices;
using Haplotint.Formats;
using Haplotint.Fragments;

namespace Haplotint.Alleles;

/// <summary>
/// Calls each read's allele at the sites of one stretch: by its base where that is clear, else by realigning.
/// </summary>
internal sealed class AlleleCaller
{
    // A base with no gap this near is taken as aligned.
    private const int CleanMargin = 4;

    // Pairs are aligned in two batches, so that the many short ones do not wait for the few long.
    private const int ShortPiece = 24, LongestPiece = 400;

    private readonly IReadOnlyList<Variant> variants;
    private readonly int[] variantOfSite, positions;

    // Made when the first read comes and dropped behind the last, so that few live to see a garbage collection.
    private readonly SiteWindow?[] windows;
    private int passedSites;

    private readonly int[] readsSeen;
    private readonly int depthLimit;
    private readonly ReferenceWindow reference;
    private readonly Dictionary<int, ErrorProfile> profiles = [];
    private readonly StretchCalls calls = new();
    private readonly List<float> likelihoods = [];
    private readonly List<int> pending = [];
    private readonly Dictionary<(int Site, int Template, int Group), int> firstToSpell = [];
    private readonly List<(int Index, int First)> repeats = [];
    private readonly PairHmm shortPairs, longPairs;
    private readonly byte[] pieceCodes = new byte[LongestPiece], pieceBins = new byte[LongestPiece];

    /// <param name="variants">By position. Those with several alleles become the sites, in this order.</param>
    /// <param name="reference">Reaching <see cref="SiteWindow.Reach"/> past the variants, with them marked.</param>
    /// <param name="depthLimit">Past this depth, only a sample of the molecules is called.</param>
    public AlleleCaller(IReadOnlyList<Variant> variants, ReferenceWindow reference, int depthLimit = int.MaxValue)
    {
        (this.variants, this.reference, this.depthLimit) = (variants, reference, depthLimit);
        variantOfSite = [.. Enumerable.Range(0, variants.Count).Where(i => variants[i].IsSite)];
        positions = Array.ConvertAll(variantOfSite, i => variants[i].Position);
        (windows, readsSeen) = (new SiteWindow?[positions.Length], new int[positions.Length]);
        (shortPairs, longPairs) = (new PairHmm(likelihoods), new PairHmm(likelihoods));
    }

    public void Add(AlignmentRecord read)
    {
        var (first, end) = (FirstSiteFrom(read.Start), FirstSiteFrom(read.End));
        if (first == end || !CigarWalker.CanWalk(read))
            return;
        var molecule = Molecule.Of(read);
        if (IsSurplus(molecule, first, end))
            return;

        var errors = CollectionsMarshal.GetValueRefOrAddDefault(profiles, read.Group, out _) ??= new ErrorProfile();
        errors.Learn(read, reference);
        var walker = new CigarWalker(read);
        calls.BeginRecord(molecule, read.Start, read.End, read.Name);
        for (int site = first; site < end; site++)
            Call(read, ref walker, site, errors);
        if (likelihoods.Count <= 1024)
            return;
        Resolve();
        for (; passedSites < first; passedSites++)
            windows[passedSites] = null;
    }

    public StretchCalls Finish()
    {
        Resolve();
        return calls;
    }

    private SiteWindow WindowOf(int site) => windows[site] ??= new SiteWindow(variants, variantOfSite[site], reference);

    private int FirstSiteFrom(int position) =>
        Bisect.First(positions.Length, (positions, position), (at, site) => at.positions[site] >= at.position);

    /// <summary>
    /// Thins by name, so that mates stay together and what is kept grows only with the logarithm of the depth.
    /// </summary>
    private bool IsSurplus(Molecule molecule, int first, int end)
    {
        int least = int.MaxValue;
        foreach (ref int seen in readsSeen.AsSpan(first..end))
            least = Math.Min(least, ++seen);
        return least > depthLimit && molecule.Name > ulong.MaxValue / (ulong)least * (ulong)depthLimit;
    }

    private void Call(AlignmentRecord read, ref CigarWalker walker, int site, ErrorProfile errors)
    {
        var window = WindowOf(site);
        int at = Math.Clamp(window.CoreStart, read.Start, read.End - 1);
        walker.Seek(at);
        if (walker.IsSkipped)
            return;
        if (window.IsLoneSnv && walker.CleanIndex(window.CoreStart, CleanMargin) is >= 0 and int index)
        {
            int allele = window.AlleleOf(read.BaseCode(index) is > 0 and int code ? code : reference[at]);
            if (allele >= 0)
                calls.Add(new Call(site, (byte)allele, errors.CleanWeight[ErrorProfile.Bin(read.Qualities, index)]));
            return;
        }

        // An aligner would rather clip a read's end than open a gap near it.
        var (from, to) = walker.Piece(window.Start, window.End, intoClips: window.ChangesLength);
        if (to - from > LongestPiece || window.LongestTemplate > LongestPiece)
            CallByLength(read, site, to - from);
        else if (to > from)
            Realign(read, walker, site, from, to, errors);
    }

    private void Realign(AlignmentRecord read, in CigarWalker walker, int site, int from, int to, ErrorProfile errors)
    {
        ReadOnlySpan<byte> qualities = read.Qualities, packed = read.PackedBases;
        Span<byte> codes = pieceCodes.AsSpan(0, to - from), bins = pieceBins.AsSpan(0, codes.Length);
        for (int i = 0; i < codes.Length; i++)
        {
            codes[i] = AlignmentRecord.BaseCode(packed, from + i);
            bins[i] = (byte)ErrorProfile.Bin(qualities, from + i);
        }
        for (int i; (i = codes.IndexOf((byte)0)) >= 0;)
            codes[i] = reference[walker.PositionOf(from + i)];
        var (window, index) = (WindowOf(site), calls.Add(new Call(site, 0, 0)));
        // Most accurate reads spell one allele of an indel exactly, and aligning the first that does is enough.
        if (window.ChangesLength && window.TemplateSpelledBy(codes) is >= 0 and int spelled
            && !firstToSpell.TryAdd((site, spelled, read.Group), index))
        {
            repeats.Add((index, firstToSpell[(site, spelled, read.Group)]));
            return;
        }
        pending.Add(index);
        foreach (var template in window.Templates)
        {
            likelihoods.Add(0);
            (Math.Max(to - from, template.Codes.Length) <= ShortPiece ? shortPairs : longPairs)
                .Add(codes, bins, template, errors, likelihoods.Count - 1);
        }
    }

    /// <summary>For structural variants: the allele whose length the read's piece comes clearly nearest to.</summary>
    private void CallByLength(AlignmentRecord read, int site, int length)
    {
        const byte LengthWeight = 15;
        var (window, variant) = (WindowOf(site), WindowOf(site).Variant);
        if (read.Start > window.Start || read.End < window.End)
            return;
        int flanks = window.End - window.Start - variant.Reference.Length;
        var misses = variant.Alleles.Index()
            .Select(allele => (Miss: Math.Abs(flanks + allele.Item.Length - length), allele.Index))
            .Order().ToList();
        if (misses[1].Miss > 3 * misses[0].Miss + SiteWindow.Flank)
            calls.Add(new Call(site, (byte)misses[0].Index, LengthWeight));
    }

    private void Resolve()
    {
        shortPairs.Flush();
        longPairs.Flush();
        Span<float> byAllele = stackalloc float[Limits.AllelesPerSite];
        int next = 0;
        foreach (int index in pending)
        {
            ref var call = ref calls[index];
            var window = WindowOf(call.Site);
            byAllele.Clear();
            foreach (var template in window.Templates)
                byAllele[template.Allele] = Math.Max(byAllele[template.Allele], likelihoods[next++]);
            int best = 0;
            float second = 0;
            for (int allele = 1; allele < window.Variant.Alleles.Length; allele++)
            {
                second = Math.Max(second, Math.Min(byAllele[allele], byAllele[best]));
                best = byAllele[allele] > byAllele[best] ? allele : best;
            }
            if (byAllele[best] > 0)
                call = new Call(call.Site, (byte)best, ErrorProfile.Weight(second / byAllele[best]));
        }
        foreach (var (index, first) in repeats)
            calls[index] = calls[first];
        repeats.Clear();
        pending.Clear();
        likelihoods.Clear();
    }
}
