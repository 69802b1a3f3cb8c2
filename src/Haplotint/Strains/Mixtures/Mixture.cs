using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Haplotint.Strains;

/// <summary>A strain as the search sees it.</summary>
/// <param name="Alleles">Its allele at each site.</param>
/// <param name="Origin">The draft that holds the rest of its sequence.</param>
internal sealed record Member(byte[] Alleles, int Origin)
{
    public double Frequency { get; set; }
}

/// <summary>
/// The strains of a sample and their frequencies. Sums over strains are vectors, with a lane for each.
/// </summary>
internal sealed class Mixture
{
    private readonly List<Member> members;

    // The kernel's view of the strains: all ones at each site that is not open, and each one's alleles as in a call.
    private readonly byte[] settled;
    private byte[] alleles = [];

    public Mixture(int sites, IEnumerable<Member> members)
    {
        (this.members, settled) = ([.. members], new byte[sites + Kernels.Padding]);
        Array.Fill(settled, byte.MaxValue);
        Rebuild();
    }

    public IReadOnlyList<Member> Members => members;

    public int Count => members.Count;

    /// <summary>How many vectors hold a number for each strain.</summary>
    public int Width { get; private set; }

    public int Lanes => Width * Vector<float>.Count;

    public Member this[int strain] => members[strain];

    /// <summary>The strain's index, or -1 if it has been dropped.</summary>
    public int IndexOf(Member? member) => members.FindIndex(other => ReferenceEquals(other, member));

    public static Span<float> LanesOf(Span<Vector<float>> vectors) => MemoryMarshal.Cast<Vector<float>, float>(vectors);

    /// <summary>Whether the strains' alleles here are yet to be chosen, so that every call fits them all.</summary>
    public bool IsOpen(int site) => settled[site] == 0;

    public void OpenAll() => Array.Clear(settled);

    public void Set(int site, int strain, int allele)
    {
        members[strain].Alleles[site] = (byte)allele;
        (settled[site], alleles[strain * settled.Length + site]) = (byte.MaxValue, (byte)(allele << Grades.Bits));
    }

    /// <summary>Exchanges two strains' alleles at some sites.</summary>
    public void Exchange(int one, int other, IEnumerable<int> sites)
    {
        byte[] a = members[one].Alleles, b = members[other].Alleles;
        foreach (int site in sites)
            (a[site], b[site]) = (b[site], a[site]);
        Rebuild();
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

    /// <summary>One vector of lanes, with 1 for each strain that an allele contradicts.</summary>
    public Vector<float> Contradicts(int site, int allele, int vector)
    {
        Span<float> lanes = stackalloc float[Vector<float>.Count];
        for (int lane = 0, strain = vector * lanes.Length; lane < lanes.Length && !IsOpen(site); lane++, strain++)
            lanes[lane] = strain < Count && members[strain].Alleles[site] == allele ? 0 : 1;
        return new Vector<float>(lanes);
    }

    /// <summary>
    /// What a row's mismatches cost each strain more than they cost the best, in <see cref="Grades.Step"/>.
    /// </summary>
    /// <returns>What they cost the best.</returns>
    public float Score(in Row row, Span<Vector<float>> costs)
    {
        // A lane without a strain must never be the best.
        const float Unused = 1e6f;
        for (int v = 0; v < costs.Length; v++)
        {
            var lanes = Vector<float>.Indices + new Vector<float>(v * Vector<float>.Count);
            costs[v] = Vector.GreaterThanOrEqual<float>(lanes, new Vector<float>(Count)) & new Vector<float>(Unused);
        }
        Kernels.AddCosts(row, settled, alleles, LanesOf(costs)[..Count]);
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
        int site = 0;
        for (; site + Vector128<byte>.Count <= a.Length; site += Vector128<byte>.Count)
        {
            var same = Vector128.Equals(Vector128.Create(a[site..]), Vector128.Create(b[site..]));
            for (uint unlike = (~same).ExtractMostSignificantBits(); unlike != 0; unlike &= unlike - 1)
                differing.Add(site + BitOperations.TrailingZeroCount(unlike));
        }

        for (; site < a.Length; site++)
        {
            if (a[site] != b[site])
                differing.Add(site);
        }

        return differing;
    }

    /// <summary>The same number for the same set of strains, in any order.</summary>
    public ulong Fingerprint() => members.Aggregate(0UL, (sum, member) => sum + Hash.Of(member.Alleles));

    private void Rebuild()
    {
        Width = (Count + Vector<float>.Count - 1) / Vector<float>.Count;
        if (alleles.Length < Count * settled.Length)
            alleles = new byte[Lanes * settled.Length];
        for (int strain = 0; strain < Count; strain++)
            TensorPrimitives.ShiftLeft<byte>(members[strain].Alleles, Grades.Bits,
                alleles.AsSpan(strain * settled.Length));
    }
}
