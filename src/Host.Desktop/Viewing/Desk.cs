using Faint.Desktop.Work;

namespace Faint.Desktop.Viewing;

internal enum Pairing
{
    None,
    SideBySide,
    Blink,
}

/// <summary>A display for each open image: the active one, and maybe a partner that follows its zoom, plane and stretch.</summary>
internal sealed class Desk
{
    private readonly Workbench bench;
    private readonly Display empty = new(null);

    // The one that was used last comes first.
    private readonly List<Display> displays = [];
    private readonly Newest joining = new();
    private bool isMirroring;

    public Desk(Workbench bench)
    {
        this.bench = bench;
        bench.Changed += Update;
    }

    /// <summary>Something that is on show has changed.</summary>
    public event Action? Changed;

    /// <summary>These are the active viewer's events.</summary>
    public event Action? Selected, Moved;

    public event Action<Display, PixelPoint?>? Hovered;

    public event Action<Point>? Clicked;

    public IReadOnlyList<Display> Displays => displays;

    public Display Active => displays.FirstOrDefault(empty);

    public Display? Partner => Pairing == Pairing.None ? null : displays[1];

    public Pairing Pairing { get; private set; }

    public bool LinksStretch { get; private set; }

    public Tool Tool
    {
        get;
        set
        {
            field = value;
            displays.ForEach(display => display.Viewer.Tool = value);
        }
    }

    public bool ShowsScaleBar
    {
        get;
        set
        {
            field = value;
            displays.ForEach(Rule);
        }
    } = true;

    /// <summary>Ends when both images of a pair are on show and linked.</summary>
    public Task Joining => joining.Done;

    public void Pair(Pairing pairing)
    {
        if (pairing != Pairing.None && displays.Count < 2)
            bench.Tell("Two images are needed; open another, or one of a run's outputs", isError: true);
        Pairing = displays.Count < 2 ? Pairing.None : pairing;
        Join();
    }

    public void PairWith(Document document)
    {
        MoveTo(displays.Single(display => display.Document == document), 1);
        Join();
    }

    public void LinkStretch(bool on)
    {
        LinksStretch = on;
        Mirror();
        Changed?.Invoke();
    }

    /// <summary>Shows an image that belongs with the active one: as its partner in a pair, or else in its place and at the same spot.</summary>
    public async Task ShowRelated(Document document)
    {
        Display source = Active;
        if (source.Document == document)
            return;
        bench.Add(document);
        if (Pairing != Pairing.None)
        {
            PairWith(document);
            return;
        }

        bench.Show(document);
        Display display = Active;
        if (display.Info.Width != source.Info.Width || display.Info.Height != source.Info.Height)
            return;
        FollowPlane(display, source);
        await display.Loading;
        display.Viewer.Follow(source.Viewer);
        display.Viewer.SelectAs(source.Viewer);
        Selected?.Invoke();
    }

    private static void FollowPlane(Display display, Display leader)
    {
        display.MoveTo(display.Info.Slices == leader.Info.Slices ? leader.Slice : display.Slice,
            display.Info.Frames == leader.Info.Frames ? leader.Time : display.Time);
        display.Projects = leader.Projects;
        display.ShowsSides = leader.ShowsSides;
        if (leader.Viewer.Crosshair is PixelPoint cut)
            display.CutThrough(new Point(cut.X, cut.Y));
    }

    private void Update()
    {
        (Display, Display?) old = (Active, Partner);
        displays.RemoveAll(display => !bench.Documents.Contains(display.Document));
        displays.AddRange([.. bench.Documents.Where(document => !displays.Exists(display => display.Document == document)).Select(Start)]);
        if (displays.Count < 2)
            Pairing = Pairing.None;
        if (displays.Find(display => display.Document == bench.Document) is { } active)
            MoveTo(active, 0);
        displays.ForEach(display => display.Refresh());
        if (old != (Active, Partner) && old != (Partner, Active))
            Join();
        Changed?.Invoke();
    }

    private void MoveTo(Display display, int place)
    {
        displays.Remove(display);
        displays.Insert(place, display);
    }

    private Display Start(Document document)
    {
        var display = new Display(document) { Viewer = { Tool = Tool } };
        Viewer viewer = display.Viewer;
        display.Changed += () =>
        {
            Rule(display);
            if (display == Active)
                Mirror();
            if (display == Active || display == Partner)
                Changed?.Invoke();
        };
        viewer.Moved += () => MirrorView(display);
        viewer.Hovered += at => Hovered?.Invoke(display, at);
        viewer.Clicked += at => Clicked?.Invoke(at);
        viewer.Selected += () =>
        {
            Partner?.Viewer.SelectAs(Active.Viewer);
            Selected?.Invoke();
        };
        return display;
    }

    private void Rule(Display display) => display.Viewer.ScaleBar = ShowsScaleBar ? Ruler.Of(display.Info) : null;

    // The stretch is linked only where one suits both, which it does not for a result and its residual.
    private void Join()
    {
        LinksStretch = false;
        Changed?.Invoke();
        joining.Run(async () =>
        {
            if (Partner is not { } partner)
                return;
            Display active = Active;
            active.Compares = partner.Compares = false;
            FollowPlane(partner, active);
            await Task.WhenAll(active.Loading, partner.Loading);
            if (Partner != partner || active is not { Look: { } look, Viewer.Picture: { } own } || partner.Viewer.Picture is not { } theirs)
                return;
            MirrorView(active);
            if (active.Viewer is { Region: null, Line: null })
                active.Viewer.SelectAs(partner.Viewer);
            partner.Viewer.SelectAs(active.Viewer);
            LinkStretch(Restretch.Between(look, own, theirs)?.All(change => change.IsNone) == true);
        });
    }

    private void Mirror()
    {
        if (Partner is not { } partner)
            return;
        FollowPlane(partner, Active);
        if (Active.Look is { } look)
        {
            partner.Restyle(own => own.Channels.Count != look.Channels.Count ? own
                : LinksStretch ? look
                : own with { Channel = look.Channel });
        }
    }

    private void MirrorView(Display moved)
    {
        Display? other = moved == Active ? Partner : moved == Partner ? Active : null;
        if (!isMirroring)
        {
            isMirroring = true;
            other?.Viewer.Follow(moved.Viewer);
            isMirroring = false;
        }

        Moved?.Invoke();
    }
}
