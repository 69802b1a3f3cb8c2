using PuppeteerSharp;

namespace Haplotint.Tests.Reports;

/// <summary>One headless Chromium for all tests of a class, and a folder of inputs whose names are hostile.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IBrowser chromium;

    internal TempFolder Folder { get; } = new();

    public async Task InitializeAsync()
    {
        TwoCopies.WriteTo(Folder);
        Programs.Shell(Folder.Root, """
            haplotint solve fragments.txt -k 2 -o solve --report solve.html
            haplotint solve fragments.txt -k 2 -o neural --report neural.html --search neural --epochs 20
            haplotint phase reads.sam --reference ref.fa --vcf calls.vcf -o phased.vcf --report phase.html
            haplotint strains reads.sam --reference ref.fa -o strains --report strains.html
            """).Succeeded();
        chromium = await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Programs.Run("bash", "-c", "command -v chromium").Succeeded().Lines[0],
            Timeout = 300_000,
            // Chromium does not start as root with its sandbox on.
            Args = ["--disable-gpu", "--disable-quic", "--disable-component-update",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>()],
        });
    }

    public async Task DisposeAsync()
    {
        if (chromium is not null)
            await chromium.DisposeAsync();
        Folder.Dispose();
    }

    internal async Task<Tab> Open(string name, int width = 1200)
    {
        var tab = new Tab(await chromium.NewPageAsync(), new Uri(Folder[$"{name}.html"]).AbsoluteUri);
        await tab.Load(width);
        return tab;
    }
}

/// <summary>An open report. Closing it asserts that it logged nothing, threw nothing and asked for nothing.</summary>
internal sealed class Tab(IPage page, string address) : IAsyncDisposable
{
    private readonly System.Collections.Concurrent.ConcurrentQueue<string> faults = [];

    public IPage Page => page;

    public async Task Load(int width)
    {
        page.DefaultTimeout = page.DefaultNavigationTimeout = 300_000;
        page.Console += (_, e) => faults.Enqueue(e.Message.Text);
        page.PageError += (_, e) => faults.Enqueue(e.Message);
        page.Request += (_, e) =>
        {
            if (e.Request.Url != address && e.Request.Url != "data:,")
                faults.Enqueue($"a request for {e.Request.Url}");
        };
        await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 4000 });
        await page.GoToAsync(address);
    }

    public Task<T> Evaluate<T>(string script) => page.EvaluateExpressionAsync<T>(script);

    public Task<string> Text(string selector) => Evaluate<string>($"document.querySelector('{selector}').textContent");

    /// <summary>A point just inside the first rectangle of a path.</summary>
    public Task<decimal[]> PointIn(string selector) => Evaluate<decimal[]>($$"""
        (path => {
          const box = path.ownerSVGElement.getBoundingClientRect();
          const [x, y, width, height] = path.getAttribute("d").match(/[\d.]+/g).map(Number);
          return [box.left + x + width / 2, box.top + y + height / 2];
        })(document.querySelector('{{selector}}:not([d=""])'))
        """);

    public async Task<string> Hover(string selector)
    {
        decimal[] point = await PointIn(selector);
        await page.Mouse.MoveAsync(point[0], point[1]);
        return await Text("#tip:not([hidden])");
    }

    public async ValueTask DisposeAsync()
    {
        await page.CloseAsync();
        Assert.Empty(faults);
    }
}
