use super::file::parse;
use super::*;
use crate::input::text::Text;

/// Each gain as `sender>receiver:dB`.
fn read_as(content: &str, format: &GainFormat) -> Result<String, String> {
    let text = Text::decode("gains", content.into()).unwrap();
    let found =
        parse("gains", text, format, |key| format!("--{key}")).map_err(|e| e.to_string())?;
    let show = |(&(from, to), gain): (&(usize, usize), &f64)| {
        format!("{}>{}:{:.1}", found.ids[from], found.ids[to], 10.0 * gain.log10())
    };
    let mut pairs: Vec<_> = found.gains.iter().map(show).collect();
    pairs.sort();
    Ok(pairs.join(" "))
}

#[test]
fn every_kind_of_file_gives_the_same_gains() {
    for content in [
        "from,to,gain\n1,2,-70\n2,1,-60\n2,3,-80\n",
        "1 2 -70\n2 1 -60\n2 3 -80\n",
        "1,2,1e-7\n2,1,1e-6\n2,3,1e-8\n3,1,0\n",
        "Path loss (dB);RX node;TX node\n70,0;2;1\n60,0;1;2\n80,0;3;2\n",
        "dst,src,x\n2,1,-70\n1,2,-60\n3,2,-80\n",
        "src,dst,rssi_min,rssi_avg\n1,2,-99,-70\n2,1,-99,-60\n2,3,-99,-80\n1,1,-9,-9\n",
        "# TOSSIM\ngain\t1\t2\t-70.00\ngain 2 1 -60\ngain 2 3 -80\nnoise\t1\t-105.1\t4.00\n",
        "{\"node_count\": 3}\ndatetime,src,dst,channel,mean_rssi,pdr\n\
         2020-05-01T10:00:00.0,1,2,11,-65,1.0\n2020-05-01T10:00:00.0,2,1,11,-60,1.0\n\
         2020-05-01T10:00:01.0,3,1,11,,0.0\n\
         2020-05-01T10:00:02.0,2,3,11,-80,0.5\n2020-05-01T10:00:09.0,1,2,12,-75,1.0\n",
        "src,dst,rssi\n1,2,-70\n1,2,-9999\n2,1,-60\n2,3,-80\n3,1,-999\n",
        "from,to,loss\n1,2,70\n1,2,9999\n2,1,60\n2,3,80\n",
        "src,dst,rssi\n1,2.0,-70\n2,1.0,-60\n2,3.0,-80\n",
        "1.00e+00 2.00e+00 -7.00e+01\n2.00e+00 1.00e+00 -6.00e+01\n2.00e+00 3.00e+00 -8.00e+01\n",
        "Second floor,,,\n\nnode,1,2,3\n1,,-70,\n2,-60,,-80\n3,,,\n",
        "Gains,,,,\n,,,,\nnode,1,2,3,\n1,,-70,,\n2,-60,,-80,\n3,,,,\n,,,,\n",
        "0 -70 -inf\n-60 0 -80\nnan 0 0\n",
        ",-70,\n-60,,-80\n,,\n",
        "1 1e-7 0\n1e-6 1 1e-8\n0 0 1\n",
        ",1,2,3\n1,,-70,\n2,-60,,-80\n3,,,\n",
        "tx/rx;3;1;2\n1;-;-;-70,0\n2;-80,0;-60,0;-\n3;-;-;-\n",
        "\"1\" \"2\" \"3\"\n\"1\" NA -70 NA\n\"2\" -60 NA -80\n\"3\" NA NA NA\n",
        "1,2,3\n0,-70,0\n-60,0,-80\n0,0,0\n",
        "rx\\tx,1,2,3\n1,,-60,\n2,-70,,\n3,,-80,\n",
        "dst,1,2,3\n1,,-60,\n2,-70,,\n3,,-80,\n",
        "Receivers / Senders;1;2;3\n1;;-60;\n2;-70;;\n3;;-80;\n",
        "to → from ↓,1,2,3\n1,,-70,\n2,-60,,-80\n3,,,\n",
        "# Measured in May\n# dst src rssi\n2 1 -70\n1 2 -60\n3 2 -80\n",
        "# Lab survey results\n# dst src rssi\n2 1 -70\n1 2 -60\n3 2 -80\n",
        "# dst src rssi\n# Measured in May\n2 1 -70\n1 2 -60\n3 2 -80\n",
        "# dst src rssi\n# [id] [no] dBm\n2 1 -70\n1 2 -60\n3 2 -80\n",
        "Lab survey results\ndst src rssi\n2 1 -70\n1 2 -60\n3 2 -80\n",
        "src,dst,rssi,loss_pct\n1,2,-70,2\n2,1,-60,0\n2,3,-80,45\n",
    ] {
        let found = read_as(content, &GainFormat::default());
        assert_eq!(found.as_deref(), Ok("1>2:-70.0 2>1:-60.0 2>3:-80.0"), "{content}");
    }
}

#[test]
fn what_a_file_leaves_open_is_an_error_that_names_the_setting() {
    for (content, phrase) in [
        ("a,b,70\nb,a,60\n", "cannot tell the unit of column 3; set --unit"),
        ("0 70 80\n70 0 75\n80 75 0\n", "cannot tell the unit of the matrix"),
        ("src,dst,rssi\n1,2,25\n2,1,31\n", "cannot tell the unit"),
        ("1 2 0.9\n2 1 0.8\n2 3 0.05\n3 2 0\n", "a share of packets delivered is not a gain"),
        ("src,dst,pdr\n1,2,0.9\n2,1,0.8\n", "name the three with --columns"),
        ("src,dst,loss_pct\n1,2,25\n2,1,45\n", "name the three with --columns"),
        ("src,dst,Loss (%)\n1,2,25\n2,1,45\n", "name the three with --columns"),
        ("src,dst,loss rate\n1,2,25\n2,1,45\n", "name the three with --columns"),
        ("src,dst,loss\n1,2,2\n2,1,45\n", "cannot tell the unit"),
        ("src,dst,rssi_a,rssi_b\n1,2,-70,-71\n2,1,-60,-61\n", "name the three with --columns"),
        ("from,to,gain\n1,2,-70\n2,1,weak\n3,1,-70\n1,3,-70\n", "line 3"),
        ("from,to,gain\n1,2,-70\n2,,-70\n3,1,-70\n1,3,-70\n", "line 3: column `to`"),
        (",a,b\na,,-70\nb,weak,\n", "line 3: `weak` is not a number"),
        ("gain 1 2 -70\ngain 2 1\n", "line 2: expected `gain FROM TO DB`"),
        ("from,to,gain\n1,1,-70\n", "but found 0"),
    ] {
        let message = read_as(content, &GainFormat::default()).unwrap_err();
        assert!(message.starts_with("gains") && message.contains(phrase), "{message}");
    }
}

#[test]
fn settings_settle_the_unit_the_power_the_columns_and_the_reverse_direction() {
    let with = |content, change: fn(&mut GainFormat)| {
        let mut format = GainFormat::default();
        change(&mut format);
        read_as(content, &format).unwrap_or_else(|message| message)
    };
    assert_eq!(with("a,b,70\n", |f| f.unit = Some(Unit::Loss)), "a>b:-70.0");
    assert!(with("a,b,70\n", |f| f.unit = Some(Unit::Db)).contains("cannot be a path gain in dB"));
    assert!(with("a,b,-70\n", |f| f.unit = Some(Unit::Linear)).contains("cannot be a linear gain"));
    assert_eq!(with("tx,rx,rssi\na,b,-70\n", |f| f.transmit_dbm = Some(-17.0)), "a>b:-53.0");
    assert_eq!(with("tx,rx,gain\na,b,-70\n", |f| f.transmit_dbm = Some(-17.0)), "a>b:-70.0");
    assert_eq!(
        with("a,b,-70\nb,c,-60\nc,b,-61\n", |f| f.reverse = Reverse::Same),
        "a>b:-70.0 b>a:-70.0 b>c:-60.0 c>b:-61.0"
    );
    let columns = |f: &mut GainFormat| f.columns = Some(["v", "u", "4"].map(str::to_owned));
    assert_eq!(with("u,v,p,q\na,b,-1,-70\n", columns), "b>a:-70.0");
}

#[test]
fn what_is_left_out_or_doubtful_gets_a_warning() {
    let k7 = "{}\ndatetime,src,dst,mean_rssi,pdr\n2022-05-01,0,1,-70,1\n2022-05-01,1,0,-70,0.9\n";
    let dead = "under 10% of the packets, such as from `0` to `2`";
    for (content, pairs, phrase) in [
        (format!("{k7}2022-05-01,0,2,-88,0.15\n2022-05-02,0,2,,0\n"), 2, dead),
        ("src,dst,rssi,PRR (%)\n0,1,-70,99\n0,2,-88,3\n".to_owned(), 1, dead),
        (format!("{k7}2022-05-01,,1,-75,0.9\n"), 2, "a receiver (the first on line 5)"),
        (format!("{k7}2022-05-01,1,,-75,0.9\n"), 2, "a receiver (the first on line 5)"),
        ("src,dst,rssi\nA,b,-70\nb,a,-71\n".to_owned(), 2, "`A` and `a` were taken as two"),
        ("gain 07 1 -70\ngain 1 7 -71\n".to_owned(), 2, "`07` and `7` were taken as two"),
    ] {
        let text = Text::decode("gains", content.into()).unwrap();
        let found = parse("gains", text, &GainFormat::default(), str::to_owned).unwrap();
        assert_eq!(found.gains.len(), pairs, "{phrase}");
        assert!(found.warnings.concat().contains(phrase), "{:?}", found.warnings);
    }
}
