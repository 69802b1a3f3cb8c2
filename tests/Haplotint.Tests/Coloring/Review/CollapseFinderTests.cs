using Haplotint.Coloring.Review;

namespace Haplotint.Tests.Coloring.Review;

public class CollapseFinderTests
{
    // Of four haplotypes, two agree by chance at half of the sites at most, and 2^-20 is under one in a million.
    [Theory]
    [InlineData(19, false)]
    [InlineData(20, true)]
    [InlineData(45, true)]
    public void Two_of_four_haplotypes_are_collapsed_from_twenty_sites_on(int alike, bool isCollapsed)
    {
        var found = new List<Collapse>();
        var finder = new CollapseFinder(4, found.Add);

        for (int site = 0; site < 100; site++)
        {
            var alleles = new byte[4];
            alleles[site % 4] = 1;
            if (site >= 9 && site <= 10 + alike)
                alleles = site == 9 || site == 10 + alike ? [0, 1, 0, 0] : site % 2 == 0 ? [1, 0, 0, 0] : [0, 0, 1, 0];
            finder.Add(site, alleles);
        }
        finder.Cut();

        Assert.Equal(isCollapsed ? [new Collapse(10, 9 + alike, 1, 3)] : [], found);
    }
}
