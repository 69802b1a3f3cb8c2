using Haplotint.Fragments;

namespace Haplotint.Coloring;

/// <summary>
/// A coloring with its allele counts by site and color, so that a move costs one pass over a fragment.
/// </summary>
internal sealed class ColorCounts
{
    // A cell holds the highest count, then each allele's.
    private readonly int[] cells;
    private readonly int cellSize;

    /// <summary>Takes over <paramref name="colors"/>, and changes it with every move.</summary>
    public ColorCounts(FragmentSet fragments, int colorCount, int[] colors)
    {
        (Fragments, ColorCount, Colors) = (fragments, colorCount, colors);
        cellSize = fragments.AlleleCount + 1;
        cells = new int[checked(fragments.SiteCount * colorCount * cellSize)];
        for (int f = 0; f < fragments.Count; f++)
            Add(f, colors[f]);
    }

    public FragmentSet Fragments { get; }

    public int ColorCount { get; }

    public int[] Colors { get; }

    /// <summary>The weighted MEC: all calls that differ from their own color's majority.</summary>
    public long Cost { get; private set; }

    /// <summary>Where set, receives each site at which a move changes, or ties, a color's majority.</summary>
    public List<int>? ChangedSites { get; set; }

    /// <summary>What the cost falls by if the fragment leaves its color.</summary>
    public long Saving(int fragment)
    {
        int copies = Fragments.Copies(fragment), color = Colors[fragment];
        long saving = 0;
        foreach (var call in Fragments[fragment])
        {
            var cell = Cell(call.Site, color);
            int weight = call.Weight * copies;
            saving += weight - cell[0] + HighestWithout(cell, call.Allele, weight);
        }
        return saving;
    }

    /// <summary>
    /// What the cost rises by if the fragment joins a color. Counting stops at <paramref name="enough"/>.
    /// </summary>
    public long Price(int fragment, int color, long enough = long.MaxValue)
    {
        int copies = Fragments.Copies(fragment);
        long price = 0;
        foreach (var call in Fragments[fragment])
        {
            int at = (call.Site * ColorCount + color) * cellSize;
            price += Math.Min(call.Weight * copies, cells[at] - cells[at + 1 + call.Allele]);
            if (price >= enough)
                break;
        }
        return price;
    }

    /// <summary>
    /// The cheapest other color that costs less than <paramref name="below"/> and is not barred, or -1.
    /// </summary>
    public int CheapestOther(int fragment, long below, ulong barred = 0)
    {
        int best = -1;
        for (int color = 0; color < ColorCount && below > 0; color++)
        {
            if (color == Colors[fragment] || (barred >> color & 1) != 0)
                continue;
            long price = Price(fragment, color, below);
            if (price < below)
                (best, below) = (color, price);
        }
        return best;
    }

    public void Move(int fragment, int color)
    {
        Remove(fragment);
        Add(fragment, color);
    }

    /// <summary>Each color's majority allele at each site; the lowest allele on a tie.</summary>
    public Haplotypes Consensus()
    {
        var haplotypes = new Haplotypes(ColorCount, Fragments.SiteCount);
        for (int site = 0; site < Fragments.SiteCount; site++)
        {
            for (int color = 0; color < ColorCount; color++)
            {
                var cell = Cell(site, color);
                if (cell[0] > 0)
                    haplotypes[site][color] = (byte)cell[1..].IndexOf(cell[0]);
            }
        }
        return haplotypes;
    }

    private void Add(int fragment, int color)
    {
        Colors[fragment] = color;
        int copies = Fragments.Copies(fragment);
        foreach (var call in Fragments[fragment])
        {
            var cell = Cell(call.Site, color);
            int weight = call.Weight * copies, behind = cell[0] - cell[1 + call.Allele];
            Cost += Math.Min(weight, behind);
            if (behind <= weight && (behind > 0 || cell[0] == 0))
                ChangedSites?.Add(call.Site);
            cell[0] = Math.Max(cell[0], cell[1 + call.Allele] += weight);
        }
    }

    private void Remove(int fragment)
    {
        int copies = Fragments.Copies(fragment), color = Colors[fragment];
        foreach (var call in Fragments[fragment])
        {
            var cell = Cell(call.Site, color);
            int weight = call.Weight * copies, highest = HighestWithout(cell, call.Allele, weight);
            Cost -= weight - cell[0] + highest;
            bool led = cell[1 + call.Allele] == cell[0];
            cell[1 + call.Allele] -= weight;
            cell[0] = highest;
            if (led && (highest == 0 || cell[1 + call.Allele] < highest))
                ChangedSites?.Add(call.Site);
        }
    }

    private static int HighestWithout(Span<int> cell, int allele, int weight)
    {
        int highest = 0;
        for (int i = 1; i < cell.Length; i++)
            highest = Math.Max(highest, i == allele + 1 ? cell[i] - weight : cell[i]);
        return highest;
    }

    private Span<int> Cell(int site, int color) => cells.AsSpan((site * ColorCount + color) * cellSize, cellSize);
}
