using System.Runtime.InteropServices;

namespace Haplotint.Fragments;

/// <summary>The sparse SNP matrix: each fragment's calls in site order, all in one array.</summary>
internal sealed class FragmentSet
{
    private readonly int[] starts;
    private readonly Call[] calls;
    private readonly int[] copies;

    private FragmentSet(int[] starts, Call[] calls, int[] copies, int siteCount, int alleleCount)
    {
        (this.starts, this.calls, this.copies) = (starts, calls, copies);
        (SiteCount, AlleleCount) = (siteCount, alleleCount);
    }

    public int Count => copies.Length;

    public int CallCount => starts[^1];

    public int SiteCount { get; }

    /// <summary>One more than the highest allele called anywhere, and at least 2.</summary>
    public int AlleleCount { get; }

    public ReadOnlySpan<Call> this[int fragment] =>
        calls.AsSpan(starts[fragment], starts[fragment + 1] - starts[fragment]);

    /// <summary>How many identical fragments this one stands for.</summary>
    public int Copies(int fragment) => copies[fragment];

    /// <summary>Of fragments in order of first site and none empty, the first that starts at a site or later.</summary>
    public int FirstFrom(int site) => Bisect.First(Count, (Set: this, site), (at, f) => at.Set[f][0].Site >= at.site);

    /// <summary>Changes the weight of one call. Only the set's sole owner may.</summary>
    public void Reweigh(int fragment, int site, byte weight)
    {
        int index = Bisect.First(this[fragment].Length, (calls, First: starts[fragment], site),
            (at, i) => at.calls[at.First + i].Site >= at.site);
        ref var call = ref calls[starts[fragment] + index];
        call = call with { Weight = weight };
    }

    /// <summary>Some consecutive fragments, with the sites numbered from one that none of them starts before.</summary>
    public FragmentSet Slice(int from, int end, int firstSite)
    {
        var (own, last) = (calls[starts[from]..starts[end]], 0);
        foreach (ref var call in own.AsSpan())
            last = Math.Max(last, (call = call with { Site = call.Site - firstSite }).Site);
        int[] ownStarts = Array.ConvertAll(starts[from..(end + 1)], start => start - starts[from]);
        return new FragmentSet(ownStarts, own, copies[from..end], last + 1, AlleleCount);
    }

    /// <summary>Merges identical fragments, keeping the order in which they first appear.</summary>
    /// <param name="mergedOf">For each fragment here, its index in the result.</param>
    public FragmentSet MergeIdentical(out int[] mergedOf)
    {
        mergedOf = new int[Count];
        var indexOf = new Dictionary<int, int>(Count, new SameCalls(this));
        var (firsts, totals) = (new List<int>(), new List<int>());
        for (int f = 0; f < Count; f++)
        {
            ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(indexOf, f, out bool seen);
            if (!seen)
            {
                index = firsts.Count;
                firsts.Add(f);
                totals.Add(0);
            }
            totals[mergedOf[f] = index] += copies[f];
        }
        if (firsts.Count == Count)
            return this;

        var merged = new Builder(firsts.Sum(f => this[f].Length));
        for (int i = 0; i < firsts.Count; i++)
            merged.Add(this[firsts[i]], totals[i]);
        return merged.Build(SiteCount);
    }

    /// <summary>Collects fragments one by one.</summary>
    /// <param name="expectedCalls">Where it is exact, <see cref="Build"/> need not copy the calls.</param>
    /// <param name="loans">If given, the set lasts only as long as they do.</param>
    internal sealed class Builder(int expectedCalls = 0, Loans? loans = null)
    {
        private readonly List<int> starts = [0];
        private readonly List<int> copies = [];
        private Call[] calls = Loans.Take<Call>(loans, expectedCalls);
        private int highestSite = -1;
        private int highestAllele = 1;

        public int Count => copies.Count;

        /// <summary>Adds a fragment whose calls are in strictly rising site order. It may have none.</summary>
        public void Add(ReadOnlySpan<Call> fragment, int copyCount = 1)
        {
            int last = -1;
            foreach (var call in fragment)
            {
                if (call.Site <= last)
                    throw new ArgumentException("Calls must be in rising site order.", nameof(fragment));
                last = call.Site;
                highestAllele = Math.Max(highestAllele, call.Allele);
            }
            highestSite = Math.Max(highestSite, last);

            int start = starts[^1], end = checked(start + fragment.Length);
            if (end > calls.Length)
                Array.Resize(ref calls, (int)Math.Clamp(2L * calls.Length, end, Array.MaxLength));
            fragment.CopyTo(calls.AsSpan(start));
            starts.Add(end);
            copies.Add(copyCount);
        }

        /// <summary>The set has <paramref name="siteCount"/> sites, or more if a call lies past them.</summary>
        public FragmentSet Build(int siteCount = 0)
        {
            if (loans is null)
                Array.Resize(ref calls, starts[^1]);
            return new([.. starts], calls, [.. copies], Math.Max(siteCount, highestSite + 1), highestAllele + 1);
        }
    }

    private sealed class SameCalls(FragmentSet set) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y) => set[x].SequenceEqual(set[y]);

        public int GetHashCode(int fragment)
        {
            var hash = default(HashCode);
            foreach (var call in set[fragment])
                hash.Add(call.Site * Limits.AllelesPerSite + call.Allele);
            return hash.ToHashCode();
        }
    }
}
