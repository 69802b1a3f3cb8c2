using Haplotint.Coloring.Review;
using Haplotint.Formats;
using Haplotint.Graph;

namespace Haplotint.Phasing.Overview;

/// <summary>A phase set. Positions count from 1.</summary>
internal readonly record struct SetSpan(Track Track, int Start, int End, int Sites)
{
    public int Length => End - Start + 1;
}

/// <summary>What a run of <c>phase</c> found, summarized to a size that does not grow with the genome.</summary>
/// <param name="contigs">The reads' contigs.</param>
/// <param name="sampleNames">The samples that have reads.</param>
/// <param name="forReport">Whether to gather more than the warnings need.</param>
internal sealed class PhaseOverview(ContigList contigs, string[] sampleNames, bool forReport)
{
    private const int MostTracks = 300, MostBins = 10_000, MostSets = 15_000, MostCollapses = 3000;
    private const int DrawnSamples = 16, CheckedSamples = 4;

    private readonly Rng rng = new(0);
    private readonly List<OpenTrack> open = [];
    private int contig = -1, binCount;
    private long calls, wantedCalls;

    /// <summary>Those with the most sites.</summary>
    public Best<Track> Tracks { get; } = new(MostTracks);

    /// <summary>The longest.</summary>
    public Best<SetSpan> Sets { get; } = new(MostSets);

    /// <summary>The longest.</summary>
    public Best<(Track Track, Collapse Collapse)> Collapses { get; } = new(MostCollapses);

    /// <summary>Drawn at random, and the likelier the more sites they have.</summary>
    public Best<SetSample> Samples { get; } = new(forReport ? DrawnSamples : CheckedSamples);

    /// <summary>The lengths of all phase sets.</summary>
    public List<int> SetLengths { get; } = [];

    /// <summary>Bins are 2 to this power wide.</summary>
    public int BinShift { get; private set; }

    /// <summary>The phased sites of at least <see cref="Bin.SureQuality"/>.</summary>
    public long SureSites { get; private set; }

    /// <summary>The mean number of reads for one haplotype at one site.</summary>
    public double Depth => (double)calls / Math.Max(1, wantedCalls);

    /// <summary>The rule for the edges between sampled reads; null if there are none.</summary>
    public EdgeRule? Rule { get; private set; }

    /// <summary>Takes the stretches in order, once they are written.</summary>
    public void Add(Stretch stretch)
    {
        if (stretch.SiteRecords == 0)
            return;
        if (stretch.Contig != contig)
        {
            CloseTracks();
            contig = stretch.Contig;
            open.AddRange(sampleNames.Select(name => new OpenTrack(new Track(name, contigs[contig].Name))));
        }
        foreach (var (sample, track) in stretch.Samples.Zip(open))
        {
            calls += sample.Calls.CallCount;
            wantedCalls += sample.Sites.Sum(site => site.Ploidy);
            FollowSets(sample, track);
            DrawSamples(sample, track.Track);
            if (forReport)
                FillBins(sample, track.Track);
        }
    }

    /// <summary>Ends the last contig, and warns of what looks wrong.</summary>
    public void Finish(RunContext context)
    {
        CloseTracks();
        var check = new FitCheck(context, "--ploidy");
        if (wantedCalls > 0)
            check.Depth(Depth);
        if (Samples.Items.FirstOrDefault() is not { } first)
            return;
        var rule = Rule = EdgeRule.For(new OverlapSweep(first.Fragments));
        EdgeCounts[] edges = [.. Samples.Items.Take(CheckedSamples)
            .Select(sample => EdgeCounts.Of(new OverlapSweep(sample.Fragments), rule, sample.Colors, context))];
        var probe = new PloidyProbe();
        foreach (var sample in Samples.Items.Take(CheckedSamples))
            probe.Try(sample.Fragments, sample.Haplotypes.Count, PloidyProbe.Windows / edges.Length,
                context.Cancellation);
        check.Ploidy(probe, new EdgeCounts
        {
            Conflict = edges.Sum(counts => counts.Conflict),
            ViolatedConflict = edges.Sum(counts => counts.ViolatedConflict),
        });
    }

    private void FollowSets(SampleStretch sample, OpenTrack track)
    {
        Span<byte> alleles = stackalloc byte[Limits.Ploidy];
        foreach (var site in sample.Sites)
        {
            if (site.Given is not { } given)
                continue;
            int position = site.Variant.Position + 1;
            var span = track.Sets.GetValueOrDefault(given.Set, new SetSpan(track.Track, position, position, 0));
            track.Sets[given.Set] = span with { End = position, Sites = span.Sites + 1 };
            SureSites += given.Quality >= Bin.SureQuality ? 1 : 0;

            if (track.Finder is null || given.Set != track.LastSet)
            {
                track.Finder?.Cut();
                track.Finder = new CollapseFinder(site.Ploidy, run =>
                    Collapses.Add((track.Track, run), run.End - run.Start));
                track.LastSet = given.Set;
            }
            given.Alleles.CopyTo(alleles[..site.Ploidy]);
            track.Finder.Add(position, alleles[..site.Ploidy]);
        }
    }

    private void DrawSamples(SampleStretch sample, Track track)
    {
        var phased = Enumerable.Range(0, sample.Sites.Count).Where(site => sample.Sites[site].Given is not null);
        // Weighted reservoir sampling. The best go first, so that few are built only to be dropped.
        foreach (var (sites, score) in phased.GroupBy(site => sample.Sites[site].Given!.Value.Set)
            .SelectMany(set => set.Chunk(SetSample.MostSites(sample.Calls, sample.Sites[set.First()].Ploidy)))
            .Select(sites => (sites, Score: Math.Log(rng.NextDouble()) / Math.Pow(sites.Length, 2)))
            .OrderByDescending(piece => piece.Score).TakeWhile(piece => Samples.WouldKeep(piece.Score)))
        {
            if (SetSample.Take(track, sample, sites) is { Fragments.Count: > 0 } taken)
                Samples.Add(taken, score);
        }
    }

    private void FillBins(SampleStretch sample, Track track)
    {
        var depths = new HaplotypeDepths(sample);
        binCount -= track.Bins.Count;
        foreach (var (index, site) in sample.Sites.Index().Where(entry => entry.Item.Written is not null))
        {
            var bin = track.At(site.Variant.Position + 1, BinShift);
            bin.Heterozygous += site.Written == Outcome.Homozygous ? 0 : 1;
            bin.Changed += site.IsChanged ? 1 : 0;
            if (site.Given is { } given)
                bin.AddPhased(given.Quality, depths[index]);
        }
        binCount += track.Bins.Count;
        while (binCount > MostBins && BinShift < 30)
        {
            BinShift++;
            List<Track> all = [.. Tracks.Items, .. open.Select(other => other.Track)];
            all.ForEach(other => other.Widen(BinShift));
            binCount = all.Sum(other => other.Bins.Count);
        }
    }

    private void CloseTracks()
    {
        foreach (var track in open)
        {
            track.Finder?.Cut();
            track.Track.PhaseSets = track.Sets.Count;
            if (track.Track.Bins.Count == 0)
                continue;
            foreach (var set in track.Sets.Values)
            {
                Sets.Add(set, set.Length);
                SetLengths.Add(set.Length);
            }
            binCount -= Tracks.Add(track.Track, track.Track.Bins.Sum(bin => bin.Heterozygous))?.Bins.Count ?? 0;
        }
        open.Clear();
    }

    /// <summary>A track of the contig at hand.</summary>
    private sealed record OpenTrack(Track Track)
    {
        public Dictionary<int, SetSpan> Sets { get; } = [];

        public CollapseFinder? Finder { get; set; }

        public int LastSet { get; set; }
    }
}
