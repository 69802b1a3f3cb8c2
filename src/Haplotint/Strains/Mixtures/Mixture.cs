using System.Numerics;
using System.Runtime.InteropServices;

namespace Haplotint.Strains;

/// <summary>A strain as the search sees it.</summary>
/// <param name="Alleles">Its allele at each site.</param>
/// <param name="Origin">The draft that holds the rest of its sequence.</param>
internal sealed record Member(byte[] Alleles, int Origin)
{
    public double Frequency { get; set; }
}

/// <summary>The strains of a sample and their frequencies. Sums over strains are vectors, with a lane for each.</summary>
internal sealed class Mixture
{
    private readonly List<Member> members;
    private readonly Site[] sites;
    private readonly int[] firstAllele;
    private readonly bool[] isOpen;

    // For each allele of each site, 1 in the lanes of the strains that it contradicts.
    private Vector<float>[] contradicts = [];

    public Mixture(Site[] sites, IEnumerable<Member> members)
    {
        (this.sites, this.members) = (sites, [.. members]);
        (firstAllele, isOpen) = (new int[sites.Length + 1], new bool[sites.Length]);
        for (int site = 0; site < sites.Length; site++)
            firstAllele[site + 1] = firstAllele[site] + sites[site].Alleles.Count;
        Rebuild();
    }

    public IReadOnlyList<Member> Members => members;

    public int Count => members.Count;

    /// <summary>How many vectors hold a number for each strain.</summary>
    public int Width { get; private set; }

    public int Lanes => Width * Vector<float>.Count;

    public bool HasOpenSites => isOpen.Contains(true);

    public Member this[int strain] => members[strain];

    /// <summary>The strain's index, or -1 if it has been dropped.</summary>
    public int IndexOf(Member? member) => members.FindIndex(other => ReferenceEquals(other, member));

    public static Span<float> LanesOf(Span<Vector<float>> vectors) => MemoryMarshal.Cast<Vector<float>, float>(vectors);

    /// <summary>Whether the strains' alleles here are yet to be chosen, so that every call fits them all.</summary>
    public bool IsOpen(int site) => isOpen[site];

    public void OpenAll()
    {
        Array.Fill(isOpen, true);
        Rebuild();
    }

    public void Set(int site, int strain, int allele)
    {
        members[strain].Alleles[site] = (byte)allele;
        isOpen[site] = false;
        Rebuild(site);
    }

    public void Add(Member member)
    {
        members.Add(member);
        Rebuild();
    }

    /// <summary>Keeps these strains, in this order, and takes note of any change to their alleles.</summary>
    public void Keep(IEnumerable<Member> kept)
    {
        Member[] copy = [.. kept];
        members.Clear();
        members.AddRange(copy);
        Rebuild();
    }

    public Vector<float>[] Frequencies()
    {
        var frequencies = new Vector<float>[Width];
        for (int strain = 0; strain < Count; strain++)
            LanesOf(frequencies)[strain] = (float)members[strain].Frequency;
        return frequencies;
    }

    public ReadOnlySpan<Vector<float>> Contradicts(int site, int allele) =>
        contradicts.AsSpan((firstAllele[site] + allele) * Width, Width);

    /// <summary>What a row's mismatches cost each strain more than they cost the best, in <see cref="Grades.Step"/>.</summary>
    /// <returns>What they cost the best.</returns>
    public float Score(in Row row, Span<Vector<float>> costs)
    {
        var calls = row.Calls;
        var firsts = firstAllele.AsSpan(row.First, calls.Length);
        var (table, width) = (contradicts, Width);
        for (int v = 0; v < costs.Length; v++)
        {
            var sum = Vector<float>.Zero;
            for (int i = 0; i < calls.Length; i++)
            {
                int call = calls[i];
                sum += table[(firsts[i] + (call >> Grades.Bits)) * width + v] * CostOfGrade[call & Grades.Best];
            }
            costs[v] = sum;
        }
        return SubtractLeast(costs);
    }

    /// <summary>Makes the lowest cost 0, and gives what it was.</summary>
    public static float SubtractLeast(Span<Vector<float>> costs)
    {
        var least = costs[0];
        foreach (var cost in costs[1..])
            least = Vector.MinNative(least, cost);
        float best = least[0];
        for (int lane = 1; lane < Vector<float>.Count; lane++)
            best = float.MinNative(best, least[lane]);
        foreach (ref var cost in costs)
            cost -= new Vector<float>(best);
        return best;
    }

    /// <summary>The sites at which two strains differ.</summary>
    public List<int> Differences(int one, int other)
    {
        var differing = new List<int>();
        ReadOnlySpan<byte> a = members[one].Alleles, b = members[other].Alleles;
        for (int site = 0; (site += a[site..].CommonPrefixLength(b[site..])) < a.Length; site++)
            differing.Add(site);
        return differing;
    }

    /// <summary>The same number for the same set of strains, in any order.</summary>
    public ulong Fingerprint() => members.Aggregate(0UL, (sum, member) => sum + Hash.Of(member.Alleles));

    private static ReadOnlySpan<float> CostOfGrade => [0, 2, 3, 4, 5, 6, 7, 8];

    private void Rebuild()
    {
        Width = (Count + Vector<float>.Count - 1) / Vector<float>.Count;
        if (contradicts.Length != firstAllele[^1] * Width)
            contradicts = new Vector<float>[firstAllele[^1] * Width];
        for (int site = 0; site < sites.Length; site++)
            Rebuild(site);
    }

    private void Rebuild(int site)
    {
        var lanes = LanesOf(contradicts.AsSpan((firstAllele[site] * Width)..(firstAllele[site + 1] * Width)));
        lanes.Fill(isOpen[site] ? 0 : 1);
        for (int strain = 0; strain < Count; strain++)
            lanes[members[strain].Alleles[site] * Lanes + strain] = 0;
    }
}
