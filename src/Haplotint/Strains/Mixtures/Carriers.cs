using System.Buffers;
using System.Numerics;
using System.Runtime.Intrinsics;
using Haplotint.Coloring;
using Haplotint.Fragments;

namespace Haplotint.Strains;

/// <summary>
/// The fragments that show a residue, beside others of their strain that do not. Errors fall on reads one by one, so
/// further alleles that the carriers share are the mark of a real strain, even below the error rate.
/// </summary>
internal sealed class Carriers
{
    private const int MostCarriers = 48, MostOthers = 192, MostColoredSites = 16;

    // A linked allele is on this share of the carriers, and at odds so much higher than among the others that the
    // worse reads of a run, which gather errors everywhere, cannot account for it.
    private const double LinkedShare = 0.25, Enrichment = 4, ChanceLink = 4, Convincing = 8;

    private readonly Site[] sites;
    private readonly Mixture mixture;
    private readonly Residue residue;
    private readonly List<Row> carriers;
    private readonly List<Row> others;
    private readonly List<(int Site, int Allele, double Evidence)> links = [];

    public Carriers(Residue residue, Front front, Mixture mixture, Site[] sites)
    {
        (this.residue, this.mixture, this.sites) = (residue, mixture, sites);
        carriers = Sample(front, carrying: true, MostCarriers / residue.Carriers);
        var shared = SharedAlleles();
        others = shared.Count == 0 ? []
            : Sample(front, carrying: false, MostOthers / (residue.Depth - residue.Carriers + 1));
        foreach (var (site, allele) in shared)
        {
            var (count, depth, error) = Count(carriers, site, allele);
            var (otherCount, otherDepth, _) = Count(others, site, allele);
            double odds = Enrichment * Math.Max(error, (otherCount + 0.3) / (otherDepth - otherCount + 1));
            if (Surprise.Binomial(count, depth, odds / (1 + odds)) - ChanceLink is > 0 and var evidence)
                links.Add((site, allele, evidence));
        }
    }

    /// <summary>Whether alleles at other places vouch for the residue.</summary>
    public bool AreLinked =>
        links.Where(link => Math.Abs(sites[link.Site].Column - sites[residue.Site].Column) > Site.OnePlace)
        .GroupBy(link => sites[link.Site].Column / Site.OnePlace)
        .Sum(place => place.Max(link => link.Evidence)) >= Convincing;

    /// <summary>Whether most carriers fit a strain that has the allele as well as they fit the parent.</summary>
    public bool HaveHome
    {
        get
        {
            int[] homes = [.. Enumerable.Range(0, mixture.Count)
                .Where(s => mixture[s].Alleles[residue.Site] == residue.Allele)];
            var costs = new Vector<float>[mixture.Width];
            return homes.Length > 0 && 2 * carriers.Where(FitsHome)
                .Sum(row => row.Copies) > carriers.Sum(row => row.Copies);

            bool FitsHome(Row row)
            {
                mixture.Score(row, costs);
                return homes.Any(home => Mixture.LanesOf(costs)[home] <= Mixture.LanesOf(costs)[residue.Strain] + 1);
            }
        }
    }

    /// <summary>The strain that the true carriers come from, and their share of the parent's fragments.</summary>
    public (byte[] Alleles, double Share) Split(ColoringEngine engine)
    {
        byte[] alleles = [.. mixture[residue.Strain].Alleles];
        alleles[residue.Site] = (byte)residue.Allele;
        var members = links.Count == 0 ? carriers : TrueCarriers(engine);
        foreach (var (site, allele, _) in links.Where(link => !mixture.IsOpen(link.Site)))
        {
            if (Count(members, site, allele) is var (count, depth, _) && 2 * count > depth)
                alleles[site] = (byte)allele;
        }
        return (alleles, residue.Share * (members.Sum(row => row.Copies) + 1) / (carriers.Sum(row => row.Copies) + 1));
    }

    /// <summary>
    /// Two colors part the carriers by error, which look like the parent elsewhere, from the true ones.
    /// </summary>
    private List<Row> TrueCarriers(ColoringEngine engine)
    {
        int[] colored = [.. links.OrderByDescending(link => link.Evidence).Take(MostColoredSites)
            .Select(link => link.Site).Append(residue.Site).Distinct().Order()];
        var fragments = new FragmentSet.Builder();
        foreach (var row in carriers.Concat(others.Take(carriers.Count)))
        {
            fragments.Add([.. colored.Index().Select(site => (site.Index, Call: CallAt(row, site.Item)))
                .Where(site => site.Call != 0)
                .Select(site => new Call(site.Index, (byte)(site.Call >> Grades.Bits),
                (byte)Grades.Cost(site.Call & Grades.Best)))]);
        }
        int[] colors = engine.Color(fragments.Build(), 2);
        int parent = colors.Skip(carriers.Count).Average(color => (double?)color) > 0.5 ? 1 : 0;
        List<Row> members = [.. carriers.Where((_, i) => colors[i] != parent)];
        return members.Count >= Residue.FewestCarriers ? members : carriers;
    }

    private static int CallAt(in Row row, int site) => site >= row.First && site < row.End ? row[site] : 0;

    /// <summary>How many rows show an allele, of how many, and at what rate errors would.</summary>
    private static (int Count, int Depth, double Error) Count(List<Row> rows, int site, int allele)
    {
        int count = 0, depth = 0;
        double errors = 0;
        foreach (var row in rows)
        {
            if (CallAt(row, site) is not (> 0 and var call))
                continue;
            (depth, errors) = (depth + row.Copies, errors + row.Copies * Grades.Error(call & Grades.Best));
            count += call >> Grades.Bits == allele ? row.Copies : 0;
        }
        return (count, depth, errors / Math.Max(1, depth));
    }

    /// <summary>Takes a share of the strain's fragments, evenly; a row may stand for several.</summary>
    private List<Row> Sample(Front front, bool carrying, double share)
    {
        var byPart = front.InParts(rows => Sample(rows, carrying, Math.Min(1, share)));
        return byPart is [var only] ? only : [.. byPart.SelectMany(rows => rows)];
    }

    private List<Row> Sample(OpenRows rows, bool carrying, double share)
    {
        var sample = new List<Row>();
        var calls = rows.Calls;
        var (strain, allele, grade) = (residue.Strain, residue.Allele, residue.Grade);
        double due = 0.5;
        for (int i = 0; i < calls.Length; i++)
        {
            if ((calls[i] >> Grades.Bits == allele) != carrying || (calls[i] & Grades.Best) < grade)
                continue;
            if ((due += rows.Rows[i].Copies * share * rows.Chances(i)[strain]) < 1)
                continue;
            sample.Add(rows.Rows[i] with { Copies = (int)due });
            due -= (int)due;
        }

        return sample;
    }

    /// <summary>The alleles other than the parent's that many carriers have.</summary>
    private List<(int Site, int Allele)> SharedAlleles()
    {
        if (carriers.Count == 0)
            return [];
        byte[] parent = mixture[residue.Strain].Alleles;
        int first = carriers.Min(row => row.First);
        int cells = (carriers.Max(row => row.End) - first) * Limits.AllelesPerSite;
        var (counts, common) = (ArrayPool<int>.Shared.Rent(cells), new List<(int Site, int Allele)>());
        Array.Clear(counts, 0, cells);
        foreach (var row in carriers)
        {
            for (int site = row.First; (site = NextStray(row, parent, site)) < row.End; site++)
            {
                ref int count = ref CountOf(site, row[site] >> Grades.Bits);
                if (count < Residue.FewestCarriers && count + row.Copies >= Residue.FewestCarriers)
                    common.Add((site, row[site] >> Grades.Bits));
                count += row.Copies;
            }
        }

        common.RemoveAll(stray => stray.Site == residue.Site
            || CountOf(stray.Site, stray.Allele) < LinkedShare * Count(carriers, stray.Site, stray.Allele).Depth);
        common.Sort();
        ArrayPool<int>.Shared.Return(counts);
        return common;

        ref int CountOf(int site, int allele) => ref counts[(site - first) * Limits.AllelesPerSite + allele];
    }

    /// <summary>The first site from one on at which a row calls another allele than these, or else its end.</summary>
    private static int NextStray(in Row row, byte[] alleles, int site)
    {
        for (; site + Vector128<byte>.Count <= row.End; site += Vector128<byte>.Count)
        {
            var calls = Vector128.Create(row.Calls[(site - row.First)..]);
            var fits = Vector128.Equals(calls >>> Grades.Bits, Vector128.Create(alleles, site));
            if ((~(fits | Vector128.IsZero(calls))).ExtractMostSignificantBits() is > 0 and uint strays)
                return site + BitOperations.TrailingZeroCount(strays);
        }

        while (site < row.End && (row[site] == 0 || row[site] >> Grades.Bits == alleles[site]))
            site++;
        return site;
    }
}
